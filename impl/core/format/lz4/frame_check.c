#include "core/format/lz4/frame_check.h"

#include <inttypes.h>

static bool is_hashed(const frame_check *self, const lz4_block *framing) {
    return self->has_text && self->options->verify && (framing->flags & LZ4_FLAG_CONTENT_CHECKSUM);
}

static void add_text(frame_check *self, lz4_chunk *chunk, const chunk_block *block, size_t end) {
    const size_t length = end - chunk->checked_text;
    if (block->framing.starts_frame && chunk->checked_text == block->begin) {
        self->length = 0;
        self->hash = xxh32_begin(self->options->isa);
    }
    if (is_hashed(self, &block->framing)) {
        probe_enter(self->options->probe, STAGE_CHECKSUM, length);
        xxh32_add(&self->hash, chunk->symbols.bytes + LZ4_WINDOW + chunk->checked_text, length);
        probe_enter(self->options->probe, STAGE_OTHER, 0);
    }
    self->length += length;
    chunk->checked_text = end;
}

static bool check_end(const frame_check *self, const lz4_block *framing, cz_error *error) {
    if ((framing->flags & LZ4_FLAG_CONTENT_SIZE) && framing->content_size != self->length) {
        return error_damaged(error, framing->file_offset,
                             "an LZ4 frame holds %" PRIu64 " bytes of text, and its header says %" PRIu64,
                             self->length, framing->content_size);
    }
    return !is_hashed(self, framing) || xxh32_end(&self->hash) == framing->checksum ||
           error_damaged(error, framing->file_offset + 4, "an LZ4 frame's content checksum is wrong");
}

void frame_check_advance(frame_check *self, lz4_chunk *chunk) {
    if (self->turn != chunk->number || chunk->fault.kind != ERROR_NONE) {
        return;
    }
    for (; chunk->checked_blocks < chunk->current; chunk->checked_blocks++) {
        const chunk_block *block = &chunk->blocks[chunk->checked_blocks];
        add_text(self, chunk, block, block->end);
        if (block->framing.ends_frame && !check_end(self, &block->framing, &chunk->fault)) {
            return;
        }
    }
    if (chunk->current == chunk->block_count) {
        self->turn++;
    } else if (chunk->cursor.block && self->has_text) {
        add_text(self, chunk, &chunk->blocks[chunk->current], lz4_chunk_length(chunk));
    }
}
