// A frame's content size and checksum, which need its text in order. The chunk whose turn it is checks its
// text as it is decoded, while that is in the cache and other threads write out earlier chunks.
#pragma once

#include "core/base/hash/xxh32.h"
#include "core/format/lz4/chunk.h"

// Start from the first two fields.
typedef struct {
    const source_options *options;
    bool has_text;         // the symbols are the text, so it can be hashed
    _Atomic uint64_t turn; // the number of a chunk
    uint64_t length;
    xxh32 hash;
} frame_check;

// Checks as much as is decoded, if it is the chunk's turn. A fault is kept in the chunk, and ends the turns.
void frame_check_advance(frame_check *self, lz4_chunk *chunk);
