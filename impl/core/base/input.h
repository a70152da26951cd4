// A file or a pipe, read from front to back. Files are read, not mapped: that measured as fast, keeps the
// resident size flat, and turns a file that shrinks into an ordinary short read.
#pragma once

#include <time.h>

#include "core/base/buffer.h"

enum { INPUT_PEEK_SIZE = 4096 };

// Bytes that are made in this process, such as the text of another input.
typedef struct input_stream {
    // As input_read_some. After a failure, it fails again.
    bool (*read)(struct input_stream *self, uint8_t *to, size_t capacity, size_t *count, cz_error *error);
    bool (*ready)(const struct input_stream *self);
    const struct input *under; // that it is made from
    bool is_member;            // `under` goes on after it, so an interruption does not reach that
    // As input_read_at; NULL unless the stream keeps its bytes. With it, input_seek works too.
    bool (*read_at)(struct input_stream *self, uint64_t offset, uint8_t *to, size_t wanted, size_t *count,
                    cz_error *error);
} input_stream;

typedef struct input {
    input_stream *stream; // or else
    int descriptor;
    int wake_descriptor; // ends a blocked read; -1 for a regular file
    bool owned, regular, ended;
    const char *path;         // NULL for standard input and pipes
    uint64_t origin;          // of a regular file: where reading began
    uint64_t size;            // of a regular file: the bytes from `origin` on, when it was opened
    uint64_t offset;          // the bytes consumed
    struct timespec modified; // of a regular file, when it was opened
    // If not NULL, a reader that has doubts about its own answer puts a static sentence here.
    const char **remark;
    size_t peek_begin, peek_end;
    uint8_t peeked[INPUT_PEEK_SIZE];
} input;

// NULL is standard input. `path` must outlive the input.
bool input_open(input *self, const char *path, cz_error *error);
// Takes the descriptor, also on failure.
bool input_adopt(input *self, int descriptor, cz_error *error);
// These two need no input_close. The second copies up to INPUT_PEEK_SIZE bytes.
void input_of_stream(input *self, input_stream *stream);
void input_of_bytes(input *self, const uint8_t *bytes, size_t count);
void input_close(input *self);

// Shows the bytes ahead without consuming them: at least `wanted` (up to INPUT_PEEK_SIZE) unless the input
// ends first.
bool input_peek(input *self, size_t wanted, const uint8_t **bytes, size_t *count, cz_error *error);
// Reads `wanted` bytes, or fewer at the end.
bool input_read(input *self, uint8_t *to, size_t wanted, size_t *count, cz_error *error);
// Reads `wanted` bytes, or reports that the file is cut short inside `what`.
bool input_read_exactly(input *self, uint8_t *to, size_t wanted, const char *what, cz_error *error);
// Reads what has arrived, and waits only for a first byte. A count of 0 is the end.
bool input_read_some(input *self, uint8_t *to, size_t capacity, size_t *count, cz_error *error);
// Zeros and white space, which may follow the end of a compressed file.
static inline bool is_padding(uint8_t byte) {
    return byte == 0 || byte == ' ' || (byte >= '\t' && byte <= '\r');
}
// Consumes padding, and says whether the input ends there.
bool input_skip_padding(input *self, bool *ended, cz_error *error);
// Appends all that is left, or all before a failure. More than `most` bytes is ERROR_UNSUPPORTED, and the
// message names `what`.
bool input_read_rest(input *self, buffer *to, size_t most, const char *what, cz_error *error);
// Whether a read would return without waiting for a writer.
bool input_ready(const input *self);
// The same for a pipe, after waiting up to so many milliseconds for its writer.
bool input_await(const input *self, int milliseconds);
// Makes a read that waits for a writer fail, now or later. Any thread may call it.
void input_interrupt(const input *self);

// Fails if a regular file has been cut or overwritten since it was opened. Growth is taken for appending.
bool input_is_intact(const input *self, cz_error *error);

// A static sentence, for input.remark. It does nothing with NULL.
static inline void input_remark(const input *self, const char *remark) {
    if (self->remark && remark) {
        *self->remark = remark;
    }
}

// For regular files, and streams that keep their bytes. input_read_at consumes nothing, and threads may call
// it at once.
void input_seek(input *self, uint64_t offset);
bool input_read_at(const input *self, uint64_t offset, uint8_t *to, size_t wanted, size_t *count,
                   cz_error *error);
// The same for a part that the file had when it was opened, so that less is an error.
bool input_read_part(const input *self, uint64_t offset, uint8_t *to, size_t wanted, cz_error *error);
