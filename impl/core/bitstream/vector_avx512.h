// The operations of vector.h for AVX-512.
#pragma once

#include "core/base/bits.h"
#include "core/base/intrinsics.h"

enum { VECTOR_WORDS = 8, LANES = 64 };

typedef uint64_t vector __attribute__((vector_size(64), may_alias));
typedef uint8_t lanes __attribute__((vector_size(64)));
typedef uint64_t lane_mask;

ALWAYS_INLINE bool vector_any(vector v) {
    return _mm512_test_epi64_mask((__m512i)v, (__m512i)v) != 0;
}

ALWAYS_INLINE uint64_t vector_zeros(vector v) {
    return (uint8_t)~_mm512_test_epi64_mask((__m512i)v, (__m512i)v);
}

ALWAYS_INLINE vector vector_after(vector previous, vector v) {
    return __builtin_shufflevector(previous, v, 7, 8, 9, 10, 11, 12, 13, 14);
}

ALWAYS_INLINE vector vector_before(vector v, vector next) {
    return __builtin_shufflevector(v, next, 1, 2, 3, 4, 5, 6, 7, 8);
}

// The words that overflow and the words that would pass a carry on are added as two small integers.
ALWAYS_INLINE vector vector_add(vector a, vector b, uint32_t *carry) {
    const __m512i sum = (__m512i)(a + b), ones = _mm512_set1_epi64(-1);
    const uint32_t full = _mm512_cmpeq_epi64_mask(sum, ones);
    const uint32_t overflowed = (uint8_t)~_mm512_cmpge_epu64_mask(sum, (__m512i)a);
    const uint32_t carried = (2 * overflowed + *carry + full) ^ full;
    *carry = carried >> VECTOR_WORDS;
    return (vector)_mm512_mask_sub_epi64(sum, (uint8_t)carried, sum, ones);
}

ALWAYS_INLINE lane_mask lanes_share_bits(lanes a, lanes b) {
    return _mm512_test_epi8_mask((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE lane_mask lanes_bit(lanes v, uint32_t bit) {
    return lanes_share_bits(v, (lanes){0} + (uint8_t)(1 << bit));
}

ALWAYS_INLINE lane_mask lanes_equal(lanes a, lanes b) {
    return _mm512_cmpeq_epi8_mask((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE lane_mask lanes_at_most(lanes a, lanes b) {
    return _mm512_cmple_epu8_mask((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE lanes lanes_row(const uint8_t *row) {
    return (lanes)_mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)row));
}

ALWAYS_INLINE lanes lanes_look_up(lanes row, lanes index) {
    return (lanes)_mm512_shuffle_epi8((__m512i)row, (__m512i)index);
}

ALWAYS_INLINE lanes lanes_add_saturated(lanes a, lanes b) {
    return (lanes)_mm512_adds_epu8((__m512i)a, (__m512i)b);
}

#include "core/bitstream/vector.h"
