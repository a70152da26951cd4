// What twisting is an alternative to (thesis 4.1.4): each stream has an array of its own, and every literal
// run and every match is copied once for each. The streams are twisted afterwards for the matcher, so only
// the copy stage compares with the twisted form's.
#pragma once

#include "core/format/lz4/decoder.h"
#include "core/pipeline/engine.h"

// For search_engine.algorithms.
#define SEPARATE_STREAMS "thesis-separate"

enum {
    SEPARATE_MOST_TEXT = 8 << 20, // of a block; no LZ4 frame has larger ones
    // The bytes from one stream's array to the next. The odd part keeps them out of each other's cache sets.
    SEPARATE_STRIDE = (SEPARATE_MOST_TEXT + LZ4_WINDOW) / 8 + 4096 + 448,
    SEPARATE_LITERAL_STRIDE = LZ4_STEP_SIZE / 8 + 448,
};

typedef struct {
    const search_setting *options;
    uint32_t streams, width;
} separate_streams;

size_t separate_scratch_size(const separate_streams *self);
// An lz4_copy on twisted codes, by way of separate streams.
lz4_status separate_step(const separate_streams *self, lz4_cursor *cursor, const uint8_t *twisted,
                         size_t stop, uint8_t *scratch);

// An lz4_copy on that many streams, whose arrays are the strides above apart.
lz4_status separate_copy_scalar(lz4_cursor *cursor, const uint8_t *literals, size_t stop, uint32_t streams);
lz4_status separate_copy_avx2(lz4_cursor *cursor, const uint8_t *literals, size_t stop, uint32_t streams);
