// The formats that a library decodes. Each file is a series of members, any of which may be empty, and zeros
// or white space may follow the last.
#pragma once

#include "core/format/file_format.h"

enum { FEED_SIZE = 128 << 10, FEED_SLACK = 8 };

// Compressed bytes on their way to the library.
typedef struct {
    input *from;
    size_t at, end;
    uint8_t bytes[FEED_SLACK + FEED_SIZE]; // there is always room to put FEED_SLACK bytes back
} feed;

// Reads more if all is used. Afterwards at == end only at the end of the input.
bool feed_fill(feed *self, cz_error *error);

// Reads `count` bytes, or reports that the file is cut short inside `what`.
bool feed_read(feed *self, uint8_t *to, size_t count, const char *what, cz_error *error);

static inline uint64_t feed_offset(const feed *self) {
    return self->from->offset - (self->end - self->at);
}

typedef struct {
    const char *member; // for messages: "a gzip member"
    size_t state_size;  // the state starts as zeros
    // Whether another member may start with these two bytes. NULL for a format of one member.
    bool (*starts_member)(const uint8_t *bytes);
    bool allows_padding; // zeros may stand between members too
    bool (*begin)(void *state, feed *data, const source_options *options, cz_error *error);
    // Decodes what the feed holds, and sets `*count`. Returns TASK_LAST at the member's end, else TASK_OK or
    // TASK_FAILED.
    task_status (*step)(void *state, feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error);
    void (*release)(void *state); // may be NULL
    // What its tool does with other bytes after the last member, when it is told to read any file.
    enum { TRAILER_REFUSED, TRAILER_DROPPED, TRAILER_IS_TEXT } trailer;
    // As `begin`, at a point inside a member. The feed is at the point's byte. NULL if there are no such
    // points.
    bool (*resume)(void *state, feed *data, const access_point *point, const source_options *options,
                   cz_error *error);
    // After the last member; may be NULL.
    void (*finish)(const void *state, const input *from);
} codec;

// As file_format.open_at. The point's state must last until the first claim.
chunk_source *codec_source_new(const codec *format, input *from, const access_point *point,
                               const source_options *options);
