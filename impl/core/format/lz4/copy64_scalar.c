#include "core/format/lz4/copy64.h"

#include "core/format/lz4/walk.h"

lz4_status lz4_copy64_scalar(lz4_cursor *cursor, const uint8_t *literals, size_t stop, uint32_t width) {
    return LZ4_WALK_AT(width, cursor, literals, stop, NULL);
}

lz4_status lz4_copy64(lz4_cursor *cursor, const uint8_t *literals, size_t stop, uint32_t width, cpu_isa isa) {
#if HAVE_SIMD_KERNELS
    // The same 64-bit loop, with the cheaper shifts of BMI2.
    if (isa != ISA_SCALAR) {
        return lz4_copy64_avx2(cursor, literals, stop, width);
    }
#endif
    (void)isa;
    return lz4_copy64_scalar(cursor, literals, stop, width);
}
