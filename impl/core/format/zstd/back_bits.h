// A bit stream that is read from its end, where a 1 bit marks its start. The bytes just before it are
// readable.
#pragma once

#include "core/base/bits.h"

typedef struct {
    const uint8_t *start;
    ptrdiff_t left; // in bits; below 0 once too many have been taken
} back_bits;

ALWAYS_INLINE back_bits back_bits_new(const uint8_t *start, size_t size) {
    return (back_bits){
        start, size && start[size - 1] ? (ptrdiff_t)(8 * (size - 1) + highest_bit(start[size - 1])) : -1};
}

// At least the next 57 bits, at the top.
ALWAYS_INLINE uint64_t back_peek(const back_bits *self) {
    return load64(self->start + ((self->left - 57) >> 3)) << (-self->left & 7);
}

// count < 57. Takes from a peeked word, and leaves `left` to the caller.
ALWAYS_INLINE uint32_t take_top(uint64_t *bits, uint32_t count) {
    const uint32_t value = (uint32_t)(*bits >> 1 >> (63 - count));
    *bits <<= count;
    return value;
}

ALWAYS_INLINE uint32_t back_take(back_bits *self, uint32_t count) {
    uint64_t bits = back_peek(self);
    self->left -= count;
    return take_top(&bits, count);
}
