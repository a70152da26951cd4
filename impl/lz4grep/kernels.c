#include "lz4grep/kernels.h"

#include <string.h>

const twist_kernels *twist_kernels_for(cpu_isa isa) {
#if HAVE_SIMD_KERNELS
    if (isa != ISA_SCALAR) {
        return isa == ISA_AVX2 ? &twist_kernels_avx2 : &twist_kernels_avx512;
    }
#endif
    (void)isa;
    return &twist_kernels_scalar;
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
