// Template: lz4_walk over separate streams. It reads each sequence once, and its `width` is the number of
// streams.
#pragma once

#include "core/format/lz4/word_copy.h"
#include "lz4grep/separate.h"

#define LZ4_WALK_HAS_NO_SHORT_LOOP

typedef struct {
    uint8_t *out;
    const uint8_t *literals;
    size_t written;
} copy_state;

ALWAYS_INLINE copy_state copy_begin(uint8_t *out, size_t written, const uint8_t *literals, uint32_t streams) {
    (void)streams;
    return (copy_state){out, literals, written};
}

ALWAYS_INLINE size_t copy_written(const copy_state *state, uint32_t streams) {
    (void)streams;
    return state->written;
}

ALWAYS_INLINE word_copy copy_of_stream(const copy_state *state, size_t stream) {
    return word_copy_begin(state->out + stream * SEPARATE_STRIDE, state->written,
                           state->literals + stream * SEPARATE_LITERAL_STRIDE, 1);
}

ALWAYS_INLINE void copy_literals(copy_state *state, size_t literal_index, size_t length, uint32_t streams) {
    for (size_t stream = 0; stream < streams; stream++) {
        word_copy one = copy_of_stream(state, stream);
        word_copy_literals(&one, literal_index, length, 1);
    }
    state->written += length;
}

ALWAYS_INLINE void copy_match(copy_state *state, size_t offset, size_t length, uint32_t streams) {
    for (size_t stream = 0; stream < streams; stream++) {
        word_copy one = copy_of_stream(state, stream);
        word_copy_match(&one, offset, length, 1);
    }
    state->written += length;
}

#include "core/format/lz4/walk.h"

// Up to 4 streams, where twisting is meant to gain, their number is a constant, as in compiled code.
ALWAYS_INLINE lz4_status separate_walk(lz4_cursor *cursor, const uint8_t *literals, size_t stop,
                                       uint32_t streams) {
    switch (streams) {
    case 1:
        return lz4_walk(cursor, literals, stop, NULL, 1);
    case 2:
        return lz4_walk(cursor, literals, stop, NULL, 2);
    case 3:
        return lz4_walk(cursor, literals, stop, NULL, 3);
    case 4:
        return lz4_walk(cursor, literals, stop, NULL, 4);
    default:
        return lz4_walk(cursor, literals, stop, NULL, streams);
    }
}
