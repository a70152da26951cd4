// The inner loops of LZ1, one table an ISA.
#pragma once

#include "core/format/lz1/lz1.h"

typedef struct {
    // The longest match at `at`, and of those the nearest, among the offsets from `nearest` to `farthest`. It
    // has at most `most` bytes. farthest <= at, and the text is padded like a buffer.
    lz1_match (*search)(const uint8_t *text, size_t at, size_t nearest, size_t farthest, size_t most);
    // As lz1_decoder.step. `literals` has a twisted symbol for each byte of the triples from `first` on.
    size_t (*copy)(const lz1_chunk *chunk, size_t first, size_t end, const uint8_t *literals, uint8_t *out,
                   size_t *written, uint32_t width);
} lz1_kernels;

extern const lz1_kernels lz1_kernels_scalar, lz1_kernels_avx2, lz1_kernels_avx512;

static inline const lz1_kernels *lz1_kernels_for(cpu_isa isa) {
#if HAVE_SIMD_KERNELS
    if (isa != ISA_SCALAR) {
        return isa == ISA_AVX2 ? &lz1_kernels_avx2 : &lz1_kernels_avx512;
    }
#endif
    (void)isa;
    return &lz1_kernels_scalar;
}

// The one tie rule: longest, then nearest.
ALWAYS_INLINE lz1_match better_match(lz1_match a, lz1_match b) {
    return b.length > a.length || (b.length == a.length && b.offset < a.offset) ? b : a;
}
