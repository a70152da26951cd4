// Literal copy and match copy (thesis 3.1) in twisted form (4.1.4), for symbols of 1, 2, 4 or 8 bits. These
// are the operations that core/format/lz4/walk.h asks for. Inside, positions and lengths are in bits. Every
// copy may write up to 64 bytes past its end.
#pragma once

#include "core/base/byte_copy.h"

typedef uint64_t bits256 __attribute__((vector_size(32), aligned(1), may_alias));

// What one wide copy is sure to cover.
enum { WIDE_BITS = 248 };

typedef struct {
    uint8_t *out;
    const uint8_t *literals;
    size_t to; // at width 8 it counts bytes
    // The bits of the last, partly filled byte. Reading them back from `out` would make each copy wait for
    // the store before it, and that measured half as fast.
    uint64_t partial;
} copy_state;

// Fills 32 whole bytes from any bit position.
ALWAYS_INLINE void copy_wide(uint8_t *to, const uint8_t *array, size_t position) {
    const uint8_t *from = array + (position >> 3);
    const uint64_t shift = position & 7;
    *(bits256 *)to = *(const bits256 *)from >> shift | *(const bits256 *)(from + 1) << (8 - shift);
}

// count <= BITS_PER_ACCESS; `bits` may have other bits above those.
ALWAYS_INLINE void put_bits(copy_state *state, uint64_t bits, size_t count) {
    const size_t used = state->to & 7;
    const uint64_t joined = state->partial | bits << used;
    store64(state->out + (state->to >> 3), joined);
    state->partial = low_bits(joined, used + count) >> ((used + count) & ~(size_t)7);
    state->to += count;
}

// The source is another array, or more than WIDE_BITS + 8 behind.
ALWAYS_INLINE void put_run(copy_state *state, const uint8_t *array, size_t position, size_t count) {
    const size_t head = -state->to & 7, end = state->to + count;
    put_bits(state, bits_load(array, position), min_size(head, count));
    if (count > head) {
        for (position += head; state->to < end; state->to += WIDE_BITS, position += WIDE_BITS) {
            copy_wide(state->out + (state->to >> 3), array, position);
        }
        state->to = end;
        state->partial = low_bits(state->out[end >> 3], end & 7);
    }
}

ALWAYS_INLINE copy_state copy_begin(uint8_t *out, size_t written, const uint8_t *literals, uint32_t width) {
    if (width == 8) {
        return (copy_state){out, literals, written, 0};
    }
    const size_t to = written * width;
    return (copy_state){out, literals, to, low_bits(out[to >> 3], to & 7)};
}

ALWAYS_INLINE size_t copy_written(const copy_state *state, uint32_t width) {
    return width == 8 ? state->to : state->to / width;
}

ALWAYS_INLINE bool copy_is_short(size_t literal_length, size_t offset, size_t match_length, uint32_t width) {
    if (width == 8) {
        return byte_copy_is_short(literal_length, offset, match_length);
    }
    const size_t length = literal_length + match_length;
    return !RARELY(literal_length > 14) && !RARELY(offset < length) &&
           !RARELY(length > (width == 1 ? BITS_PER_ACCESS : WIDE_BITS / width));
}

// A whole sequence goes out in one store. The match is read as if it began with the literals, which then
// replace those bits.
ALWAYS_INLINE void copy_short(copy_state *state, size_t literal_index, size_t literal_length, size_t offset,
                              size_t match_length, uint32_t width) {
    if (width == 8) {
        byte_copy_short(state->out + state->to, state->literals + literal_index, literal_length, offset);
        state->to += literal_length + match_length;
        return;
    }
    const size_t length = (literal_length + match_length) * width;
    const uint64_t literals = bits_load(state->literals, literal_index * width);
    if (width == 1) {
        const uint64_t match = bits_load(state->out, state->to - offset);
        put_bits(state, match ^ low_bits(match ^ literals, literal_length), length);
        return;
    }
    const size_t used = state->to & 7, back = 0 - offset * width, shift = back & 7;
    uint8_t *to = state->out + (state->to >> 3);
    const uint8_t *sources = state->out + ((ptrdiff_t)back >> 3), *from = sources + (state->to >> 3);
    const bits256 match = *(const bits256 *)from >> shift | *(const bits256 *)(from + 1) << (8 - shift);
    const uint64_t head = state->partial | literals << used;
    state->to += length;
    state->partial = low_bits((uint64_t)load16(sources + (state->to >> 3)) >> shift, state->to & 7);
    *(bits256 *)to = match ^ (bits256) { low_bits(match[0] ^ head, used + literal_length * width), 0, 0, 0 };
}

ALWAYS_INLINE void copy_literals(copy_state *state, size_t literal_index, size_t length, uint32_t width) {
    if (width == 8) {
        byte_copy_run(state->out + state->to, state->literals + literal_index, length);
        state->to += length;
        return;
    }
    put_run(state, state->literals, literal_index * width, length * width);
}

ALWAYS_INLINE void copy_match(copy_state *state, size_t offset, size_t length, uint32_t width) {
    if (width == 8) {
        byte_copy_match(state->out + state->to, offset, length);
        state->to += length;
        return;
    }
    size_t distance = offset * width, left = length * width;
    // A match that overlaps its source repeats it, so each whole period copied doubles the usable distance.
    for (size_t copied = 0; distance < left && distance <= WIDE_BITS + 8;) {
        const size_t count = min_size(distance - copied, BITS_PER_ACCESS);
        put_bits(state, bits_load(state->out, state->to - distance), count);
        left -= count;
        copied += count;
        if (copied == distance) {
            distance *= 2;
            copied = 0;
        }
    }
    put_run(state, state->out, state->to - distance, left);
}
