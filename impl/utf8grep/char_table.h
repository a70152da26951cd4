// From a character's bytes to its class code, in two loads for characters of two and three bytes.
#pragma once

#include "lz4grep/kernels.h"
#include "utf8grep/char_classes.h"

typedef struct {
    const char_alphabet *codes;
    uint8_t nonfinal;
    code_table ascii; // any other byte has the code of an invalid one
    // The low six bits of a lead byte and of a continuation byte choose a leaf, and the next byte an entry.
    // `nonfinal` there stands for a longer or malformed character.
    uint16_t leaf_of[64 * 64];
    uint16_t plane_1_leaf_of[1024]; // emoji and old scripts, by all but the last six bits
    // A lead byte is plain if all characters that it starts are well formed and have `plain_code`, as those
    // of Russian do for \w. Bit n of plain_leads[column] is for the byte 0xC0 + 16 * n + column.
    uint8_t plain_code, plain_leads[16];
    uint8_t (*leaves)[256];
} char_table;

// Borrows classes->codes.
void char_table_init(char_table *self, const char_classes *classes);
void char_table_release(char_table *self);
