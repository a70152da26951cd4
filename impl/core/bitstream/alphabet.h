// What the symbols that a program reads stand for.
#pragma once

#include "core/regex/multiplex.h"

typedef struct {
    uint32_t width; // bits a symbol: 1, 2, 4 or 8
    bool is_text;
    byte_set used; // the symbols that can occur
    uint8_t newline;
    uint8_t symbol_of[256]; // for each byte
} symbol_alphabet;

// Each byte stands for itself.
symbol_alphabet alphabet_of_text(void);
// `width` is at least codes->streams.
symbol_alphabet alphabet_of_byte_codes(const byte_alphabet *codes, uint32_t width);

// The least of 1, 2, 4 and 8 that holds this many streams.
uint32_t narrowest_twist(uint32_t streams);
