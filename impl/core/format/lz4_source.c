#include "core/format/lz4_source.h"

#include <inttypes.h>
#include <lz4.h>
#include <stdlib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/lz4_frame.h"

// A chunk gathers small blocks up to these.
enum { CHUNK_TEXT = 1 << 20, CHUNK_BLOCKS = 1024 };
// The start of the text that a class source can always show: enough for a byte-order mark.
enum { OPENING_SIZE = 4 };

typedef struct {
    lz4_block framing;
    size_t begin, end; // its symbols in the chunk
    bool has_text;
} chunk_block;

// Symbols in a lane start after room for the window that a linked block inherits.
typedef struct {
    buffer data, symbols, text, scratch;
    chunk_block *blocks;
    size_t block_count, block_capacity, most_text;
    bool linked;
    uint64_t frame_text_before; // of the first block's frame, in earlier chunks; linked chunks only
    size_t current, frame_start;
    lz4_cursor cursor; // in the current block, once cursor.block is set
} lz4_chunk;

typedef struct {
    lz4_decoder base;
    lz4_copy *copy;
    const stage_probe *probe;
} text_decoder;

typedef struct {
    chunk_source base;
    source_options options;
    text_decoder text;
    const lz4_decoder *decoder;
    bool wants_text;
    // Used by claims.
    lz4_framer framer;
    bool failed;
    cz_error failure; // met after the last chunk's blocks
    uint8_t symbol_window[LZ4_WINDOW + 8], text_window[LZ4_WINDOW + 8];
    uint64_t frame_text_claimed, least_text_claimed;
    // Used by verify.
    uint64_t frame_text;
    XXH32_state_t frame_hash;
} lz4_source;

static lz4_status text_step(const lz4_decoder *decoder, lz4_cursor *cursor, size_t stop, uint8_t *scratch) {
    (void)scratch;
    const text_decoder *self = (const text_decoder *)decoder;
    probe_enter(self->probe, STAGE_COPY, stop - cursor->at);
    return self->copy(cursor, cursor->block + cursor->at, stop);
}

// Decodes the whole block. The library does not say what is wrong with a bad one, so text_step does.
static lz4_status liblz4_step(const lz4_decoder *decoder, lz4_cursor *cursor, size_t stop, uint8_t *scratch) {
    if (cursor->at == 0 && !cursor->in_literals) {
        probe_enter(((const text_decoder *)decoder)->probe, STAGE_COPY, cursor->size);
        char *out = (char *)cursor->out;
        const int length =
            LZ4_decompress_safe_usingDict((const char *)cursor->block, out + cursor->written,
                                          (int)cursor->size, (int)(cursor->limit - cursor->written),
                                          out + cursor->floor, (int)(cursor->written - cursor->floor));
        if (length >= 0) {
            cursor->written += (size_t)length;
            return LZ4_DONE;
        }
    }
    return text_step(decoder, cursor, stop, scratch);
}

static void *chunk_new(void) {
    return memory_new(1, sizeof(lz4_chunk));
}

static void chunk_free(void *any_chunk) {
    lz4_chunk *chunk = any_chunk;
    buffer_free(&chunk->data);
    buffer_free(&chunk->symbols);
    buffer_free(&chunk->text);
    buffer_free(&chunk->scratch);
    free(chunk->blocks);
    free(chunk);
}

static bool is_linked(const lz4_block *block) {
    return !(block->flags & LZ4_FLAG_INDEPENDENT);
}

// `frame_start` is the lane position of the earliest symbol of the block's frame.
static lz4_cursor open_block(const lz4_chunk *chunk, const chunk_block *block, uint8_t *lane,
                             size_t frame_start) {
    const lz4_block *framing = &block->framing;
    const size_t written = LZ4_WINDOW + block->begin;
    return (lz4_cursor){.block = chunk->data.bytes + framing->data,
                        .size = framing->size,
                        .in_literals = framing->stored || framing->ends_frame,
                        .literals_left = framing->stored ? framing->size : 0,
                        .out = lane,
                        .floor = is_linked(framing) ? frame_start : written,
                        .written = written,
                        .limit = written + framing->most_text};
}

static bool check_status(lz4_status status, const lz4_block *block, const lz4_cursor *cursor,
                         cz_error *error) {
    const uint64_t offset = block->file_offset + cursor->at;
    switch (status) {
    case LZ4_CUT_SEQUENCE:
        return error_damaged(error, offset, "an LZ4 sequence runs past the end of its block");
    case LZ4_BAD_OFFSET:
        return error_damaged(
            error, offset,
            "an LZ4 match points outside the text: the file is damaged, or needs a dictionary");
    case LZ4_TOO_LONG:
        return error_damaged(error, offset, "an LZ4 block decodes to more than its frame allows");
    default:
        return true;
    }
}

static bool check_block(const lz4_source *self, const lz4_chunk *chunk, const lz4_block *block,
                        cz_error *error) {
    if (!self->options.verify || block->ends_frame || !(block->flags & LZ4_FLAG_BLOCK_CHECKSUM)) {
        return true;
    }
    probe_enter(self->options.probe, STAGE_CHECKSUM, block->size);
    return XXH32(chunk->data.bytes + block->data, block->size, 0) == block->checksum ||
           error_damaged(error, block->file_offset + block->size, "an LZ4 block's checksum is wrong");
}

// Decodes the block's text, at least up to position `wanted` of the chunk.
static bool decode_text(lz4_source *self, lz4_chunk *chunk, chunk_block *block, size_t wanted,
                        cz_error *error) {
    lz4_cursor cursor = open_block(chunk, block, chunk->text.bytes, chunk->frame_start);
    cursor.limit = LZ4_WINDOW + block->end;
    // Wide copies run on into the next block, which may be decoded already.
    uint8_t next[BUFFER_PADDING];
    memcpy(next, chunk->text.bytes + cursor.limit, sizeof next);
    lz4_status status;
    do {
        status = text_step(&self->text.base, &cursor, min_size(cursor.size, cursor.at + LZ4_STEP_SIZE), NULL);
    } while (status == LZ4_MORE && (wanted >= block->end || cursor.written < LZ4_WINDOW + wanted));
    memcpy(chunk->text.bytes + cursor.limit, next, sizeof next);
    block->has_text = status == LZ4_DONE;
    self->base.blocks_as_text += block->has_text && !block->framing.ends_frame;
    return check_status(status, &block->framing, &cursor, error);
}

// Takes one step in the current block, and moves on to the next block after its last.
static bool decode_step(lz4_source *self, lz4_chunk *chunk, cz_error *error) {
    chunk_block *block = &chunk->blocks[chunk->current];
    lz4_cursor *cursor = &chunk->cursor;
    if (!cursor->block) {
        block->begin = cursor->written - LZ4_WINDOW;
        if (block->framing.starts_frame) {
            chunk->frame_start = cursor->written;
        }
        *cursor = open_block(chunk, block, chunk->symbols.bytes, chunk->frame_start);
        if (!check_block(self, chunk, &block->framing, error)) {
            return false;
        }
    }
    const size_t stop = min_size(cursor->size, cursor->at + LZ4_STEP_SIZE);
    const lz4_status status = self->decoder->step(self->decoder, cursor, stop, chunk->scratch.bytes);
    if (status == LZ4_DONE) {
        block->end = cursor->written - LZ4_WINDOW;
        cursor->block = NULL;
        chunk->current++;
    }
    return check_status(status, &block->framing, cursor, error);
}

static bool reserve_text(lz4_chunk *chunk, cz_error *error) {
    return buffer_reserve(&chunk->text, LZ4_WINDOW + chunk->most_text, error);
}

// The text of a linked block cannot be had later, so it is decoded now if anyone may ask for it.
static bool decode_linked(lz4_source *self, lz4_chunk *chunk, cz_error *error) {
    const size_t width = self->decoder->width;
    const bool has_text_lane = self->base.methods->text != NULL;
    memcpy(chunk->symbols.bytes, self->symbol_window, LZ4_WINDOW * width / 8);
    if (has_text_lane) {
        if (!reserve_text(chunk, error)) {
            return false;
        }
        memcpy(chunk->text.bytes, self->text_window, LZ4_WINDOW);
    }
    chunk->frame_start = LZ4_WINDOW - (size_t)min_size(LZ4_WINDOW, self->frame_text_claimed);
    while (chunk->current < chunk->block_count) {
        chunk_block *block = &chunk->blocks[chunk->current];
        if (!decode_step(self, chunk, error)) {
            return false;
        }
        const bool needs_text = self->wants_text || self->least_text_claimed + block->begin < OPENING_SIZE;
        if (!chunk->cursor.block && has_text_lane && needs_text && is_linked(&block->framing) &&
            !decode_text(self, chunk, block, block->end, error)) {
            return false;
        }
    }
    const size_t length = chunk->cursor.written - LZ4_WINDOW;
    bits_append(self->symbol_window, 0, chunk->symbols.bytes, length * width, LZ4_WINDOW * width);
    if (has_text_lane) {
        memcpy(self->text_window, chunk->text.bytes + length, LZ4_WINDOW);
    }
    self->frame_text_claimed = chunk->cursor.written - chunk->frame_start;
    self->least_text_claimed += length;
    return true;
}

// Stops early at a pause in a pipe, so that what has arrived is searched.
static task_status gather_blocks(lz4_source *self, lz4_chunk *chunk) {
    chunk->block_count = chunk->most_text = chunk->data.length = 0;
    chunk->linked = false;
    do {
        lz4_block block;
        const task_status status = lz4_next_block(&self->framer, &chunk->data, &block, &self->failure);
        if (status != TASK_OK) {
            return status;
        }
        chunk->blocks =
            memory_grow(chunk->blocks, &chunk->block_capacity, chunk->block_count + 1, sizeof *chunk->blocks);
        chunk->blocks[chunk->block_count++] = (chunk_block){.framing = block};
        chunk->most_text += block.most_text;
        chunk->linked |= is_linked(&block);
        self->base.blocks += !block.ends_frame;
    } while (chunk->most_text < CHUNK_TEXT && chunk->block_count < CHUNK_BLOCKS &&
             input_ready(self->base.from));
    return TASK_OK;
}

static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    lz4_source *self = (lz4_source *)source;
    lz4_chunk *chunk = any_chunk;
    probe_enter(self->options.probe, STAGE_READ, 0);
    const task_status status = self->failed ? TASK_FAILED : gather_blocks(self, chunk);
    if (status != TASK_OK && (self->failed || chunk->block_count == 0)) {
        probe_enter(self->options.probe, STAGE_OTHER, 0);
        *error = self->failure;
        return status;
    }
    probe_enter(self->options.probe, STAGE_READ, chunk->data.length);
    self->failed = status == TASK_FAILED;
    chunk->current = 0;
    chunk->cursor = (lz4_cursor){.written = LZ4_WINDOW};
    if (!buffer_reserve(&chunk->data, chunk->data.length, error) ||
        !buffer_reserve(&chunk->scratch, self->decoder->scratch_size, error) ||
        !buffer_reserve(&chunk->symbols, (LZ4_WINDOW + chunk->most_text) * self->decoder->width / 8 + 1,
                        error) ||
        (chunk->linked && !decode_linked(self, chunk, error))) {
        return TASK_FAILED;
    }
    probe_enter(self->options.probe, STAGE_OTHER, 0);
    return status == TASK_NONE ? TASK_LAST : TASK_OK;
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    lz4_source *self = (lz4_source *)source;
    lz4_chunk *chunk = any_chunk;
    const size_t enough = chunk->cursor.written + (128 << 10);
    while (chunk->current < chunk->block_count && chunk->cursor.written < enough) {
        if (!decode_step(self, chunk, error)) {
            return false;
        }
    }
    probe_enter(self->options.probe, STAGE_OTHER, 0);
    *progress = (chunk_progress){chunk->symbols.bytes + LZ4_WINDOW * self->decoder->width / 8,
                                 chunk->cursor.written - LZ4_WINDOW, chunk->current == chunk->block_count};
    return true;
}

static bool verify(chunk_source *source, void *any_chunk, cz_error *error) {
    lz4_source *self = (lz4_source *)source;
    const lz4_chunk *chunk = any_chunk;
    const bool is_text = source->methods->text == NULL;
    for (const chunk_block *block = chunk->blocks; block < chunk->blocks + chunk->block_count; block++) {
        const lz4_block *framing = &block->framing;
        const bool hashed = is_text && self->options.verify && (framing->flags & LZ4_FLAG_CONTENT_CHECKSUM);
        if (framing->starts_frame) {
            self->frame_text = 0;
            XXH32_reset(&self->frame_hash, 0);
        }
        self->frame_text += block->end - block->begin;
        source->blocks_as_text += is_text && !framing->ends_frame;
        if (hashed) {
            probe_enter(self->options.probe, STAGE_CHECKSUM, block->end - block->begin);
            XXH32_update(&self->frame_hash, chunk->symbols.bytes + LZ4_WINDOW + block->begin,
                         block->end - block->begin);
            probe_enter(self->options.probe, STAGE_OTHER, 0);
        }
        if (!framing->ends_frame) {
            continue;
        }
        if ((framing->flags & LZ4_FLAG_CONTENT_SIZE) && framing->content_size != self->frame_text) {
            return error_damaged(error, framing->file_offset,
                                 "an LZ4 frame holds %" PRIu64 " bytes of text, and its header says %" PRIu64,
                                 self->frame_text, framing->content_size);
        }
        if (hashed && XXH32_digest(&self->frame_hash) != framing->checksum) {
            return error_damaged(error, framing->file_offset + 4, "an LZ4 frame's content checksum is wrong");
        }
    }
    return true;
}

static const uint8_t *text(chunk_source *source, void *any_chunk, size_t begin, size_t *end,
                           cz_error *error) {
    lz4_source *self = (lz4_source *)source;
    lz4_chunk *chunk = any_chunk;
    if (!reserve_text(chunk, error)) {
        return NULL;
    }
    for (chunk_block *block = chunk->blocks;
         block < chunk->blocks + chunk->block_count && block->begin < *end; block++) {
        if (block->end > begin) {
            // A request from the chunk's start is for one line or for the opening of the text.
            const size_t wanted = begin == 0 ? *end : block->end;
            if (!block->has_text && !decode_text(self, chunk, block, wanted, error)) {
                return NULL;
            }
            *end = max_size(*end, wanted);
        }
    }
    probe_enter(self->options.probe, STAGE_OTHER, 0);
    return chunk->text.bytes + LZ4_WINDOW;
}

static void source_free(chunk_source *source) {
    free(source);
}

static lz4_source *source_new(const source_methods *methods, input *from, const source_options *options) {
    lz4_source *self = memory_new(1, sizeof *self);
    self->base.methods = methods;
    self->base.from = self->framer.from = from;
    self->options = *options;
    self->text =
        (text_decoder){{.width = 8, .step = text_step}, lz4_copy_bytes(options->isa), options->probe};
    self->decoder = &self->text.base;
    return self;
}

chunk_source *lz4_text_source_new(input *from, const source_options *options, cz_error *error) {
    (void)error;
    static const source_methods methods = {chunk_new, chunk_free, claim, produce, verify, NULL, source_free};
    lz4_source *self = source_new(&methods, from, options);
    if (options->algorithm && strcmp(options->algorithm, "liblz4") == 0) {
        self->text.base.step = liblz4_step;
    }
    return &self->base;
}

chunk_source *lz4_class_source_new(input *from, const source_options *options, const lz4_decoder *classes,
                                   bool wants_text) {
    static const source_methods methods = {chunk_new, chunk_free, claim, produce, verify, text, source_free};
    lz4_source *self = source_new(&methods, from, options);
    self->decoder = classes;
    self->wants_text = wants_text;
    return &self->base;
}
