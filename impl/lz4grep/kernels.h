// The kernels of the thesis's pipeline (4.1) that come before Grep, in its order. One table an ISA.
#pragma once

#include "core/bitstream/kernels.h"
#include "core/format/lz4/block.h"

// A map from bytes to class codes, as the rows of 16 that differ from its commonest code.
typedef struct {
    uint8_t code_of[256];
    uint8_t usual, row_count;
    uint8_t row_start[16];
    uint8_t differences[16][16]; // code_of ^ usual
} code_table;

code_table code_table_new(const uint8_t code_of[256]);

// The arrays are indexed by twist width. `classify` and `twist` round `count` up to a multiple of 128.
typedef struct {
    // S2P and BCCComputing in one: each byte's class code, in a byte.
    void (*classify)(uint8_t *codes, const uint8_t *bytes, const code_table *table, size_t count);
    // P2S, for bit_logic.h: bit b of each code comes from streams[b], or is 0 if that is NULL.
    void (*join)(uint8_t *codes, const uint64_t *const streams[8], size_t words);
    // Twist (4.1.4): packs those codes into 1, 2 or 4 bits, in place.
    void (*twist)(uint8_t *codes, uint32_t width, size_t count);
    // LZ4TwistDecompression: the block's literal and match copies, on twisted codes.
    lz4_copy *decompress[9];
    // Untwist. At width 8 it is NULL, as that is the matcher's own transposition.
    plane_splitter *untwist[9];
} twist_kernels;

extern const twist_kernels twist_kernels_scalar, twist_kernels_avx2, twist_kernels_avx512;

// The CPU must have `isa`.
const twist_kernels *twist_kernels_for(cpu_isa isa);
