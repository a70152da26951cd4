#include "core/base/bits.h"

#define KERNELS lz1_kernels_scalar
enum { LANES = 8 };

ALWAYS_INLINE uint64_t both_equal(const uint8_t *a, uint8_t first, const uint8_t *b, uint8_t second) {
    return zero_bytes((load64(a) ^ first * EACH_BYTE) | (load64(b) ^ second * EACH_BYTE));
}

#include "lz1/kernel_template.h"
