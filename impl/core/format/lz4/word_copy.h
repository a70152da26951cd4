// The plainest copies, for symbols of 1, 2, 4 or 8 bits. Each literal run and each match is a loop that moves
// one 64-bit register at a time, so narrow symbols need fewer rounds. Inside, positions and lengths are in
// bits.
#pragma once

#include "core/base/bits.h"

typedef struct {
    uint8_t *out;
    const uint8_t *literals;
    size_t to;
    uint64_t partial; // the bits of the last, partly filled byte
} word_copy;

ALWAYS_INLINE word_copy word_copy_begin(uint8_t *out, size_t written, const uint8_t *literals,
                                        uint32_t width) {
    const size_t to = written * width;
    return (word_copy){out, literals, to, low_bits(out[to >> 3], to & 7)};
}

ALWAYS_INLINE size_t word_copy_written(const word_copy *state, uint32_t width) {
    return state->to / width;
}

// What one round moves: a register, less the byte that shifting may cost.
ALWAYS_INLINE size_t round_bits(uint32_t width) {
    return width == 8 ? 64 : BITS_PER_ACCESS;
}

// count <= round_bits(width).
ALWAYS_INLINE void word_copy_round(word_copy *state, const uint8_t *array, size_t position, size_t count,
                                   uint32_t width) {
    if (width == 8) {
        store64(state->out + (state->to >> 3), load64(array + (position >> 3)));
    } else {
        const size_t used = state->to & 7;
        const uint64_t joined = state->partial | bits_load(array, position) << used;
        store64(state->out + (state->to >> 3), joined);
        state->partial = low_bits(joined, used + count) >> ((used + count) & ~(size_t)7);
    }
    state->to += count;
}

// The source is another array, or no round reads what it writes.
ALWAYS_INLINE void word_copy_rounds(word_copy *state, const uint8_t *array, size_t position, size_t count,
                                    uint32_t width) {
    for (; count > round_bits(width); count -= round_bits(width), position += round_bits(width)) {
        word_copy_round(state, array, position, round_bits(width), width);
    }
    word_copy_round(state, array, position, count, width);
}

ALWAYS_INLINE void word_copy_literals(word_copy *state, size_t literal_index, size_t length, uint32_t width) {
    word_copy_rounds(state, state->literals, literal_index * width, length * width, width);
}

ALWAYS_INLINE void word_copy_match(word_copy *state, size_t offset, size_t length, uint32_t width) {
    size_t distance = offset * width, left = length * width;
    // A match that overlaps its source repeats it, so each period copied doubles the usable distance.
    for (; RARELY(distance < round_bits(width) && distance < left); left -= distance, distance *= 2) {
        word_copy_round(state, state->out, state->to - distance, distance, width);
    }
    word_copy_rounds(state, state->out, state->to - distance, left, width);
}
