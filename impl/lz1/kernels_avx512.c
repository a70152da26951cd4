#include "core/base/bits.h"
#include "core/base/intrinsics.h"

#define KERNELS lz1_kernels_avx512
enum { LANES = 64 };

typedef uint8_t lanes __attribute__((vector_size(LANES), aligned(1), may_alias));

ALWAYS_INLINE uint64_t both_equal(const uint8_t *a, uint8_t first, const uint8_t *b, uint8_t second) {
    return _mm512_cmpeq_epi8_mask((__m512i)((*(const lanes *)a ^ first) | (*(const lanes *)b ^ second)),
                                  _mm512_setzero_si512());
}

#include "lz1/kernel_template.h"
