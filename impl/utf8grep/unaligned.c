#include "utf8grep/unaligned.h"

#include "core/base/bits.h"
#include "core/base/utf8.h"
#include "core/format/encoding/encoding.h"
#include "core/format/lz4/chunk.h"
#include "core/match/bitstream/matcher.h"

// Gives its codes to the character that an edge at `position` cuts, as far as it lies in the chunk. `bytes`
// has `back` bytes from before the edge, and then some from after it. Returns how many of the former are the
// character's.
static size_t mend(const utf8_decoder *self, lz4_chunk *chunk, size_t position, const uint8_t *bytes,
                   size_t back, size_t count) {
    for (size_t start = 0; start < back; start++) {
        uint32_t character = 0;
        const size_t end = start + utf8_decode(bytes + start, count - start, &character);
        if (end <= back) {
            continue;
        }
        for (size_t at = max_size(start, back - min_size(back, position)); at < end; at++) {
            symbol_replace(chunk->symbols.bytes, LZ4_WINDOW + position + at - back, self->base.base.width,
                           at + 1 < end ? self->table.nonfinal
                                        : (uint8_t)char_run_of(&self->codes, character)->code);
        }
        return back - start;
    }
    return 0;
}

static bool hides_no_text(const chunk_block *block) {
    return block->declined || block->begin == block->end;
}

// A character that crosses an edge makes the blocks on both sides unaligned. These two count the bytes, up to
// EDGE_REACH, that come from such blocks: just before `block`, and at the chunk's start.
static size_t unaligned_before(const lz4_chunk *chunk, const chunk_block *block) {
    size_t count = 0;
    for (; count < EDGE_REACH && block > chunk->blocks && hides_no_text(block - 1); block--) {
        count += block[-1].end - block[-1].begin;
    }
    return min_size(count, EDGE_REACH);
}

static size_t unaligned_at_start(const lz4_chunk *chunk) {
    size_t count = 0;
    for (const chunk_block *block = chunk->blocks;
         count < EDGE_REACH && block < chunk->blocks + chunk->block_count && hides_no_text(block); block++) {
        count = block->end;
    }
    return min_size(count, EDGE_REACH);
}

static void from_text(const lz4_decoder *decoder, lz4_chunk *chunk, const chunk_block *block) {
    const utf8_decoder *self = (const utf8_decoder *)decoder;
    const uint8_t *text = chunk->text.bytes + LZ4_WINDOW + block->begin;
    const size_t length = block->end - block->begin, back = unaligned_before(chunk, block);
    utf8_decoder_classify(self, text, length, chunk->symbols.bytes, LZ4_WINDOW + block->begin,
                          chunk->scratch.bytes);
    mend(self, chunk, block->begin, text - back, back, back + min_size(length, EDGE_REACH));
}

typedef struct {
    chunk_seam base;
    const utf8_decoder *decoder;
    uint8_t edge[2 * EDGE_REACH]; // starts with the last bytes of the chunks so far, if they were unaligned
    size_t edge_length;
} mender;

// Invalid UTF-8 makes its block unaligned, so no other block can be in another encoding.
static void note_blocks(const lz4_chunk *chunk, const search_setting *options, search_result *result) {
    const bool checks_utf8 = options->checks_utf8 && !options->route.engine;
    for (const chunk_block *block = chunk->blocks; block < END_OF(chunk->blocks, chunk->block_count);
         block++) {
        result_count(result, UNALIGNED_BLOCKS, block->declined && !block->framing.ends_frame);
        if (checks_utf8 && block->declined && !result->doubts.is_not_utf8) {
            result->doubts.is_not_utf8 = has_foreign_bytes(chunk->text.bytes + LZ4_WINDOW + block->begin,
                                                           block->end - block->begin, &(size_t){SIZE_MAX});
        }
    }
}

// Mends a character that began in an earlier chunk, whose part the scanner has already been fed.
static void cross(chunk_seam *base, void *any_chunk, void *scanner, search_result *result) {
    mender *self = (mender *)base;
    lz4_chunk *chunk = any_chunk;
    const size_t length = lz4_chunk_length(chunk), ahead = unaligned_at_start(chunk);
    if (ahead) {
        memcpy(self->edge + self->edge_length, chunk->text.bytes + LZ4_WINDOW, ahead);
        const size_t fed =
            mend(self->decoder, chunk, 0, self->edge, self->edge_length, self->edge_length + ahead);
        bitstream_scanner_overwrite(scanner, fed, self->decoder->table.nonfinal);
    }
    const size_t fresh = unaligned_before(chunk, chunk->blocks + chunk->block_count);
    const size_t kept = fresh == length ? min_size(self->edge_length, EDGE_REACH - fresh) : 0;
    memmove(self->edge, self->edge + self->edge_length - kept, kept);
    if (fresh) {
        memcpy(self->edge + kept, chunk->text.bytes + LZ4_WINDOW + length - fresh, fresh);
    }
    self->edge_length = kept + fresh;
    note_blocks(chunk, self->decoder->options, result);
}

static chunk_seam *mender_new(const class_decoder *decoder) {
    mender *self = memory_new(1, sizeof *self);
    *self = (mender){.base = {cross}, .decoder = (const utf8_decoder *)decoder};
    return &self->base;
}

void serve_unaligned_blocks(utf8_decoder *self) {
    self->base.base.from_text = from_text;
    self->base.base.reach = EDGE_REACH;
    self->base.seam_new = mender_new;
}
