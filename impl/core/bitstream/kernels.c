#include "core/bitstream/kernels.h"

const stream_kernels *kernels_for(cpu_isa isa) {
    switch (isa) {
#if HAVE_SIMD_KERNELS
    case ISA_AVX512:
        return &kernels_avx512;
    case ISA_AVX2:
        return &kernels_avx2;
#endif
    default:
        return &kernels_scalar;
    }
}

symbol_test symbol_test_new(const byte_set *set) {
    symbol_test test = {.first = 255, .columns = {1}};
    uint32_t columns = 0;
    for (uint32_t symbol = 0; symbol < 256; symbol++) {
        if (byte_set_has(set, symbol)) {
            test.rows[symbol >> 7][symbol & 15] |= (uint8_t)(1 << (symbol >> 4 & 7));
            test.first = test.first < symbol ? test.first : (uint8_t)symbol;
            test.last = test.columns[symbol & 15] = (uint8_t)symbol;
            columns |= 1U << (symbol & 15);
        }
    }
    const uint32_t size = byte_set_size(set);
    test.kind = size == 1                                       ? TEST_EQUAL
                : size == test.last - test.first + 1U           ? TEST_RANGE
                : size == (uint32_t)__builtin_popcount(columns) ? TEST_COLUMNS
                : (test.first ^ test.last) < 0x80               ? TEST_HALF
                                                                : TEST_TABLE;
    return test;
}
