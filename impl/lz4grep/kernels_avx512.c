#include "core/bitstream/vector_avx512.h"

#define KERNELS twist_kernels_avx512
#define COPY_BYTES lz4_copy_bytes_avx2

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

ALWAYS_INLINE lanes lanes_of_mask(lane_mask mask) {
    return (lanes)_mm512_movm_epi8(mask);
}

#include "lz4grep/lane_template.h"

#include "lz4grep/table_template.h"
