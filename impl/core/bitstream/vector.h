// What kernels are written in. Each vector_ISA.h defines these, and this file adds what follows from them.
//
//   VECTOR_WORDS, vector          a type of that many 64-bit words that C's operators work on
//   vector_any(v)
//   vector_zeros(v)               a bit for each word that is zero
//   vector_after(previous, v)     the last word of `previous`, then all of v but its last
//   vector_before(v, next)        all of v but its first, then the first word of `next`
//   vector_add(a, b, &carry)      one long addition
//
//   LANES, lanes                  a type of that many bytes that C's operators work on
//   lane_mask                     an integer with one bit a lane
//   lanes_equal(a, b), lanes_at_most(a, b), lanes_share_bits(a, b), lanes_bit(v, bit)     each a lane_mask
//   lanes_row(row)                16 bytes, repeated
//   lanes_look_up(row, index)     row[index & 15], or 0 where the index has its top bit set
//   lanes_add_saturated(a, b)
#pragma once

#include "core/base/bits.h"

#define HAS_LANES

ALWAYS_INLINE lanes lanes_load(const uint8_t *from) {
    lanes loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

ALWAYS_INLINE lanes lanes_all(uint8_t value) {
    return (lanes){0} + value;
}

ALWAYS_INLINE void store_mask(void *stream, size_t position, lane_mask mask) {
    memcpy((uint8_t *)stream + position / 8, &mask, sizeof mask);
}

// Writes the low `count` bits of each lane to that many streams, `stride` words apart.
ALWAYS_INLINE void store_planes(uint64_t *planes, size_t stride, size_t position, lanes v, uint32_t count) {
#pragma GCC unroll 8
    for (uint32_t bit = 0; bit < count; bit++) {
        store_mask(planes + bit * stride, position, lanes_bit(v, bit));
    }
}
