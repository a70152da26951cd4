// The stages of the thesis's pipeline (4.7) that work in compressed space.
#pragma once

#include "lz4grep/bit_logic.h"
#include "lz4grep/class_search.h"
#include "utf8grep/kernels.h"

// How far a character reaches over the edge of a block or a step.
enum { EDGE_REACH = 3 };

// The algorithm that checks no block, as in the thesis.
#define TRUST_ALIGNMENT "trust-alignment"

typedef struct {
    class_decoder base;
    const search_setting *options;
    const utf8_kernels *loops;
    char_alphabet codes;
    char_table table;
    bit_logic *logic;   // if not NULL, it is used in place of the table
    checked_copy *copy; // NULL if alignment is trusted
    arena memory;
} utf8_decoder;

// Fills in how blocks that are cut between characters become codes. `options` and `table` are set.
void utf8_decoder_init(utf8_decoder *self, const regex *pattern, uint32_t width);
// Classifies text, and writes its twisted codes from `position` on. `storage` is a step's scratch.
void utf8_decoder_classify(const utf8_decoder *self, const uint8_t *text, size_t count, uint8_t *symbols,
                           size_t position, uint8_t *storage);
