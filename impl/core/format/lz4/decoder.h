// How an LZ4 block becomes symbols.
#pragma once

#include "core/format/lz4/block.h"

// The most compressed bytes that one step decodes.
enum { LZ4_STEP_SIZE = 16 << 10 };

struct lz4_chunk;
struct chunk_block;
typedef struct lz4_decoder lz4_decoder;

// `scratch` has scratch_size bytes, and is aligned and padded like a buffer.
struct lz4_decoder {
    uint32_t width; // bits a symbol
    size_t scratch_size;
    // An lz4_copy that makes its own literals.
    lz4_status (*step)(const lz4_decoder *self, lz4_cursor *cursor, size_t stop, uint8_t *scratch);

    // NULL, unless symbols depend on the text around them. Then `step` may return LZ4_DECLINED. Such a block,
    // and every linked one, is decoded to text, and this makes its symbols. It may also change the last
    // `reach` symbols before the block.
    void (*from_text)(const lz4_decoder *self, struct lz4_chunk *chunk, const struct chunk_block *block);
    size_t reach;
};
