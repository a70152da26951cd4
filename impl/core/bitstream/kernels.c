#include "core/bitstream/kernels.h"

#include <string.h>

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
    symbol_test test = {.kind = TEST_TABLE, .first = 255};
    for (uint32_t symbol = 0; symbol < 256; symbol++) {
        if (byte_set_has(set, symbol)) {
            test.rows[symbol >> 7][symbol & 15] |= (uint8_t)(1 << (symbol >> 4 & 7));
            test.first = test.first < symbol ? test.first : (uint8_t)symbol;
            test.last = (uint8_t)symbol;
        }
    }
    if (test.first <= test.last && byte_set_size(set) == test.last - test.first + 1U) {
        test.kind = test.first == test.last ? TEST_EQUAL : TEST_RANGE;
    }
    return test;
}

code_table code_table_new(const uint8_t code_of[256]) {
    code_table table = {0};
    memcpy(table.code_of, code_of, sizeof table.code_of);
    uint32_t uses[256] = {0};
    for (uint32_t byte = 0; byte < 256; byte++) {
        if (++uses[code_of[byte]] > uses[table.usual]) {
            table.usual = code_of[byte];
        }
    }
    for (uint32_t start = 0; start < 256; start += 16) {
        uint8_t *row = table.differences[table.row_count];
        uint8_t differs = 0;
        for (uint32_t column = 0; column < 16; column++) {
            row[column] = code_of[start + column] ^ table.usual;
            differs |= row[column];
        }
        if (differs) {
            table.row_start[table.row_count++] = (uint8_t)start;
        }
    }
    return table;
}
