#include "core/bitstream/vector_avx2.h"

#define KERNELS twist_kernels_avx2
#define COPY_BYTES lz4_copy_bytes_avx2

ALWAYS_INLINE vector pairs_low(vector a, vector b, uint32_t bits) {
    return (vector)(bits == 32 ? _mm256_unpacklo_epi32((__m256i)a, (__m256i)b)
                               : _mm256_unpacklo_epi64((__m256i)a, (__m256i)b));
}

ALWAYS_INLINE vector pairs_high(vector a, vector b, uint32_t bits) {
    return (vector)(bits == 32 ? _mm256_unpackhi_epi32((__m256i)a, (__m256i)b)
                               : _mm256_unpackhi_epi64((__m256i)a, (__m256i)b));
}

ALWAYS_INLINE lanes lanes_rows(const uint8_t *from, size_t stride) {
    return (lanes)_mm256_inserti128_si256((__m256i)lanes_row(from),
                                          _mm_loadu_si128((const __m128i *)(from + stride)), 1);
}

ALWAYS_INLINE void lanes_pack(uint8_t *to, lanes v, uint32_t width) {
    __m256i joined = _mm256_maddubs_epi16((__m256i)v, _mm256_set1_epi16((int16_t)(1 | 256 << width)));
    if (width == 2) {
        joined = _mm256_madd_epi16(joined, _mm256_set1_epi32(1 | 16 << 16));
    }
    const __m128i packed =
        _mm_packus_epi16(_mm256_castsi256_si128(joined), _mm256_extracti128_si256(joined, 1));
    if (width == 2) {
        store64(to, (uint64_t)_mm_cvtsi128_si64(_mm_packus_epi16(packed, packed)));
    } else {
        _mm_storeu_si128((__m128i *)to, packed);
    }
}

ALWAYS_INLINE lanes lanes_of_mask(lane_mask mask) {
    const vector bits = (vector){0} + UINT64_C(0x8040201008040201);
    const lanes spread =
        lanes_look_up((lanes)_mm256_set1_epi32((int32_t)mask), (lanes)((vector){0, 1, 2, 3} * EACH_BYTE));
    return (lanes)((spread & (lanes)bits) == (lanes)bits);
}

#include "lz4grep/lane_template.h"

#include "lz4grep/table_template.h"
