// S2P and the class kernel as the thesis has them (4.1.3): all compressed bytes are transposed, and each
// multiplexed stream is a formula over their eight basis streams.
#pragma once

#include "core/bitstream/char_streams.h"
#include "core/pipeline/engine.h"

enum { MOST_LOGIC_ARRAYS = 2 };

typedef struct {
    symbol_alphabet bytes;
    char_compiler formulas;
    // Bit b of each byte of output array a is the class outputs[a][b]. The caller fills these in.
    class_id outputs[MOST_LOGIC_ARRAYS][8];
    stream_program *program;
} bit_logic;

// Make the formulas between these two calls.
bit_logic *bit_logic_new(const regex *pattern);
void bit_logic_finish(bit_logic *self);
// `self` may be NULL.
void bit_logic_free(bit_logic *self);

size_t bit_logic_scratch_size(const bit_logic *self);
// Fills the arrays that are not NULL, for `count` bytes rounded up to a multiple of 64. Formulas see NUL
// before and after those bytes.
void bit_logic_run(const bit_logic *self, uint8_t *const arrays[MOST_LOGIC_ARRAYS], const uint8_t *bytes,
                   size_t count, cpu_isa isa, uint8_t *scratch);
