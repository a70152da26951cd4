#include "core/base/bits.h"
#include "core/base/intrinsics.h"

#define KERNELS lz1_kernels_avx2
enum { LANES = 32 };

typedef uint8_t lanes __attribute__((vector_size(LANES), aligned(1), may_alias));

ALWAYS_INLINE uint64_t both_equal(const uint8_t *a, uint8_t first, const uint8_t *b, uint8_t second) {
    return (uint32_t)_mm256_movemask_epi8(
        (__m256i)((*(const lanes *)a == first) & (*(const lanes *)b == second)));
}

#include "lz1/kernel_template.h"
