#include "core/format/lz4/bytes.h"

lz4_status lz4_copy_bytes_scalar(lz4_cursor *cursor, const uint8_t *literals, size_t stop) {
    return lz4_walk(cursor, literals, stop, NULL, 8);
}

lz4_copy *lz4_copy_bytes(cpu_isa isa) {
#if HAVE_SIMD_KERNELS
    // One 64-byte move measured no faster than two of 32 bytes, so AVX-512 has no copy of its own.
    if (isa != ISA_SCALAR) {
        return lz4_copy_bytes_avx2;
    }
#endif
    (void)isa;
    return lz4_copy_bytes_scalar;
}
