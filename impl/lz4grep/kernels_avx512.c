#include "core/bitstream/vector_avx512.h"

#define KERNELS twist_kernels_avx512
#define COPY_BYTES lz4_copy_bytes_avx2

ALWAYS_INLINE vector pairs_low(vector a, vector b, uint32_t bits) {
    return (vector)(bits == 32 ? _mm512_unpacklo_epi32((__m512i)a, (__m512i)b)
                               : _mm512_unpacklo_epi64((__m512i)a, (__m512i)b));
}

ALWAYS_INLINE vector pairs_high(vector a, vector b, uint32_t bits) {
    return (vector)(bits == 32 ? _mm512_unpackhi_epi32((__m512i)a, (__m512i)b)
                               : _mm512_unpackhi_epi64((__m512i)a, (__m512i)b));
}

ALWAYS_INLINE lanes lanes_rows(const uint8_t *from, size_t stride) {
    __m512i rows = (__m512i)lanes_row(from);
#pragma GCC unroll 4
    for (uint32_t row = 1; row < 4; row++) {
        rows = _mm512_mask_broadcast_i32x4(rows, (uint16_t)(0xF << 4 * row),
                                           _mm_loadu_si128((const __m128i *)(from + row * stride)));
    }
    return (lanes)rows;
}

ALWAYS_INLINE void lanes_pack(uint8_t *to, lanes v, uint32_t width) {
    typedef uint16_t pairs __attribute__((vector_size(64)));
    typedef uint32_t fours __attribute__((vector_size(64)));
    typedef uint8_t half __attribute__((vector_size(32)));
    typedef uint8_t quarter __attribute__((vector_size(16)));
    const pairs two = (pairs)v | (pairs)v >> (8 - width);
    if (width == 4) {
        const half packed = __builtin_convertvector(two, half);
        memcpy(to, &packed, sizeof packed);
    } else {
        const quarter packed = __builtin_convertvector((fours)two | ((fours)two >> 12 & 0xF0), quarter);
        memcpy(to, &packed, sizeof packed);
    }
}

ALWAYS_INLINE lanes lanes_of_mask(lane_mask mask) {
    return (lanes)_mm512_movm_epi8(mask);
}

#include "lz4grep/lane_template.h"

#include "lz4grep/table_template.h"
