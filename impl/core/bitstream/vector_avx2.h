// The operations of vector.h for AVX2.
#pragma once

#include "core/base/bits.h"
#include "core/base/intrinsics.h"

enum { VECTOR_WORDS = 4, LANES = 32 };

typedef uint64_t vector __attribute__((vector_size(32), may_alias));
typedef uint8_t lanes __attribute__((vector_size(32)));
typedef uint32_t lane_mask;

ALWAYS_INLINE bool vector_any(vector v) {
    return _mm256_movemask_epi8((__m256i)(v == 0)) != -1;
}

ALWAYS_INLINE vector vector_after(vector previous, vector v) {
    return (vector)_mm256_alignr_epi8((__m256i)v,
                                      _mm256_permute2x128_si256((__m256i)previous, (__m256i)v, 0x21), 8);
}

ALWAYS_INLINE vector vector_before(vector v, vector next) {
    return (vector)_mm256_alignr_epi8(_mm256_permute2x128_si256((__m256i)v, (__m256i)next, 0x21), (__m256i)v,
                                      8);
}

ALWAYS_INLINE uint32_t top_bits(vector v) {
    return (uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd((__m256i)v));
}

ALWAYS_INLINE uint64_t vector_zeros(vector v) {
    return top_bits((vector)(v == 0));
}

// The words that overflow and the words that would pass a carry on are added as two small integers.
ALWAYS_INLINE vector vector_add(vector a, vector b, uint32_t *carry) {
    const vector sum = a + b;
    const uint32_t full = top_bits((vector)(sum == UINT64_MAX));
    const uint32_t carried = (2 * top_bits((a & b) | ((a | b) & ~sum)) + *carry + full) ^ full;
    *carry = carried >> VECTOR_WORDS;
    return sum + ((((vector){0} + carried) >> (vector){0, 1, 2, 3}) & 1);
}

ALWAYS_INLINE lane_mask lanes_bit(lanes v, uint32_t bit) {
    return (lane_mask)_mm256_movemask_epi8((__m256i)((vector)v << (7 - bit)));
}

ALWAYS_INLINE lane_mask lanes_equal(lanes a, lanes b) {
    return lanes_bit((lanes)(a == b), 7);
}

ALWAYS_INLINE lane_mask lanes_at_most(lanes a, lanes b) {
    return lanes_equal((lanes)_mm256_min_epu8((__m256i)a, (__m256i)b), a);
}

// `b` has one bit set in each lane.
ALWAYS_INLINE lane_mask lanes_share_bits(lanes a, lanes b) {
    return lanes_equal(a & b, b);
}

ALWAYS_INLINE lanes lanes_row(const uint8_t *row) {
    return (lanes)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)row));
}

ALWAYS_INLINE lanes lanes_look_up(lanes row, lanes index) {
    return (lanes)_mm256_shuffle_epi8((__m256i)row, (__m256i)index);
}

ALWAYS_INLINE lanes lanes_add_saturated(lanes a, lanes b) {
    return (lanes)_mm256_adds_epu8((__m256i)a, (__m256i)b);
}

#include "core/bitstream/vector.h"
