#include "utf8grep/compressor/pack.h"

#include <stdlib.h>

#include "core/base/hash/xxh32.h"
#include "core/base/memory.h"
#include "core/format/lz4/frame.h"
#include "utf8grep/compressor/compress.h"
#include "utf8grep/compressor/sequences.h"

// The smaller block stays in the cache when it is searched; the larger saves another half percent.
enum { FAST_BLOCK_SIZE = 1 << 20, HIGH_BLOCK_SIZE = 4 << 20, SMALLEST_BLOCK_SIZE = 16, LONGEST_CUT = 3 };

typedef struct {
    input *from;
    output *to;
    const pack_options *options;
    block_compressor *compress;
    size_t block_size;
    uint8_t cut[LONGEST_CUT]; // the start of a character that did not fit the last block
    size_t cut_length;
    uint64_t done;
    xxh32 hash;
} frame_writer;

typedef struct {
    buffer text, block, scratch;
} task;

static void *task_new(void *context) {
    (void)context;
    return memory_new(1, sizeof(task));
}

static void task_free(void *context, void *slot) {
    (void)context;
    task *done = slot;
    buffer_free(&done->text);
    buffer_free(&done->block);
    buffer_free(&done->scratch);
    free(done);
}

static size_t unfinished_character(const uint8_t *end) {
    for (size_t back = 1; back <= LONGEST_CUT; back++) {
        if (!is_continuation(*(end - back))) {
            return *(end - back) >= (uint8_t)(0xFF80 >> back) ? back : 0;
        }
    }
    return 0;
}

static task_status claim(void *context, void *slot, cz_error *error) {
    frame_writer *self = context;
    buffer *text = &((task *)slot)->text;
    // The header states a regular file's size, so what is appended after that is left out.
    const uint64_t left = self->from->regular ? self->from->size - self->from->offset : UINT64_MAX;
    size_t count;
    text->length = 0;
    if (!buffer_reserve(text, self->block_size, error) ||
        !buffer_append(text, self->cut, self->cut_length, error) ||
        !input_read(self->from, text->bytes + text->length, min_size(self->block_size - text->length, left),
                    &count, error)) {
        return TASK_FAILED;
    }
    text->length += count;
    // The compressors look a little past the end, and their output must not depend on what is there.
    memset(text->bytes + text->length, 0, 16);
    if (text->length < self->block_size) {
        return text->length ? TASK_LAST : TASK_NONE;
    }
    self->cut_length = self->options->no_cut ? 0 : unfinished_character(text->bytes + text->length);
    text->length -= self->cut_length;
    memcpy(self->cut, text->bytes + text->length, self->cut_length);
    return TASK_OK;
}

// Makes the block with its size before it and its checksum after it.
static bool work(void *context, void *slot, cz_error *error) {
    const frame_writer *self = context;
    task *current = slot;
    const buffer *text = &current->text;
    size_t size;
    current->block.length = 0;
    if (!buffer_reserve(&current->block, 8 + block_bound(text->length), error)) {
        return false;
    }
    uint8_t *data = current->block.bytes + 4;
    if (!self->compress(text->bytes, text->length, !self->options->no_cut, data, &size, &current->scratch,
                        error)) {
        return false;
    }
    const bool stored = size >= text->length;
    if (stored) {
        size = text->length;
        memcpy(data, text->bytes, size);
    }
    store32(data - 4, (uint32_t)size | (stored ? LZ4_STORED_BIT : 0));
    store32(data + size, xxh32_of(self->options->isa, data, size));
    current->block.length = size + 8;
    return true;
}

static task_status commit(void *context, void *slot, cz_error *error) {
    frame_writer *self = context;
    const task *current = slot;
    if (self->options->content_checksum) {
        xxh32_add(&self->hash, current->text.bytes, current->text.length);
    }
    output_bytes(self->to, current->block.bytes, current->block.length);
    pack_progress(self->options, self->from, self->done += current->text.length);
    return output_check(self->to, error) ? TASK_OK : TASK_FAILED;
}

static void interrupt(void *context) {
    input_interrupt(((const frame_writer *)context)->from);
}

// Block checksums do not cover the bit that marks a block as stored. The text's size shows a change to it.
static void write_header(const frame_writer *self) {
    const size_t length = self->from->regular ? 15 : 7;
    uint8_t header[15], size_code = 4;
    while (self->block_size > (size_t)1 << (8 + 2 * size_code)) {
        size_code++;
    }
    store32(header, LZ4_FRAME_MAGIC);
    header[4] = LZ4_FLAG_VERSION_1 | LZ4_FLAG_INDEPENDENT | LZ4_FLAG_BLOCK_CHECKSUM |
                (self->options->content_checksum ? LZ4_FLAG_CONTENT_CHECKSUM : 0) |
                (self->from->regular ? LZ4_FLAG_CONTENT_SIZE : 0);
    header[5] = (uint8_t)(size_code << 4);
    store64(header + 6, self->from->size);
    header[length - 1] = (uint8_t)(xxh32_of(self->options->isa, header + 4, length - 5) >> 8);
    output_bytes(self->to, header, length);
}

bool utf8_lz4_pack(input *from, output *to, const pack_options *options, cz_error *error) {
    const bool high = options->level >= UTF8_LZ4_HIGH_LEVEL;
    frame_writer self = {.from = from,
                         .to = to,
                         .options = options,
                         .compress = high ? compress_high : compress_fast,
                         .block_size = options->block_size ? options->block_size
                                       : high              ? HIGH_BLOCK_SIZE
                                                           : FAST_BLOCK_SIZE};
    if (self.block_size < SMALLEST_BLOCK_SIZE || self.block_size > HIGH_BLOCK_SIZE) {
        return error_set(error, ERROR_USAGE, "an LZ4 block holds from %d to %d bytes", SMALLEST_BLOCK_SIZE,
                         HIGH_BLOCK_SIZE);
    }
    self.hash = xxh32_begin(options->isa);
    write_header(&self);
    const pool_tasks tasks = {&self, task_new, task_free, claim, work, commit, interrupt};
    if (!pool_run(&tasks, (pool_size){.threads = options->threads, .budget = options->budget}, NULL, error)) {
        return false;
    }
    if (from->regular && self.done != from->size) {
        return error_damaged(error, self.done, "the file ends before its stated size");
    }
    uint8_t ending[8] = {0};
    store32(ending + 4, xxh32_end(&self.hash));
    output_bytes(to, ending, options->content_checksum ? 8 : 4);
    return true;
}
