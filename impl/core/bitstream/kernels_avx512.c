#include "core/base/bits.h"
#include "core/base/intrinsics.h"

#define KERNELS kernels_avx512
#define COPY_BYTES lz4_copy_bytes_avx2
enum { VECTOR_WORDS = 8, LANES = 64, TESTS_PER_TRANSPOSITION = 24 };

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

ALWAYS_INLINE lanes lanes_unpack(const uint8_t *from, uint32_t width) {
    if (width == 4) {
        const vector pairs = (vector)_mm512_cvtepi8_epi16(_mm256_loadu_si256((const __m256i *)from));
        return (lanes)((pairs & UINT64_C(0x00FF00FF00FF00FF)) | (pairs << 4 & UINT64_C(0xFF00FF00FF00FF00)));
    }
    static const uint8_t spread[64] = {0,  0,  0,  0,  1,  1,  1,  1,  2,  2,  2,  2,  3,  3,  3,  3,
                                       4,  4,  4,  4,  5,  5,  5,  5,  6,  6,  6,  6,  7,  7,  7,  7,
                                       8,  8,  8,  8,  9,  9,  9,  9,  10, 10, 10, 10, 11, 11, 11, 11,
                                       12, 12, 12, 12, 13, 13, 13, 13, 14, 14, 14, 14, 15, 15, 15, 15};
    const vector fours = (vector)lanes_look_up(lanes_row(from), (lanes)_mm512_loadu_si512(spread)) &
                         UINT64_C(0xC0300C03C0300C03);
    const vector pairs = fours | fours >> 4;
    return (lanes)(pairs | pairs >> 2);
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

#include "core/bitstream/symbol_template.h"

#include "core/bitstream/stream_template.h"
