// How an LZ4 block becomes symbols.
#pragma once

#include "core/format/lz4/block.h"

// The most compressed bytes that one step decodes, and how far a character reaches over a block's edge.
enum { LZ4_STEP_SIZE = 16 << 10, EDGE_REACH = 3 };

// The symbols of a character that a block edge cuts: `back` of them lie before the edge.
typedef struct {
    size_t back, count;
    uint8_t symbols[EDGE_REACH + 1];
} edge_repair;

typedef struct lz4_decoder lz4_decoder;

// `scratch` has scratch_size bytes, and is aligned and padded like a buffer.
struct lz4_decoder {
    uint32_t width; // bits a symbol
    size_t scratch_size;
    // An lz4_copy that makes its own literals.
    lz4_status (*step)(const lz4_decoder *self, lz4_cursor *cursor, size_t stop, uint8_t *scratch);

    // The rest is NULL, or for a decoder whose symbols depend on their neighbours. Its step may return
    // LZ4_UNALIGNED. Such a block, and every linked one, is decoded to text and classified from that.
    void (*classify)(const lz4_decoder *self, const uint8_t *text, size_t count, uint8_t *symbols,
                     size_t position, uint8_t *scratch);
    // `bytes` has `back` bytes from before an edge, and then some from after it. A count of 0 is no repair.
    edge_repair (*repair)(const lz4_decoder *self, const uint8_t *bytes, size_t back, size_t count);
};
