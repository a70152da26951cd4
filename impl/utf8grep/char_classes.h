// A pattern over multiplexed classes of whole characters (thesis 4.2.3). A character's last byte has its
// class's code, and its other bytes have the code NonFinal.
#pragma once

#include "core/bitstream/alphabet.h"
#include "core/pipeline/engine.h"
#include "core/regex/multiplex.h"

typedef struct {
    symbol_alphabet alphabet;
    const char_alphabet *codes;
    uint8_t nonfinal;
} char_classes;

// If not, characters and bytes give the same streams (thesis 5.2.1), on any file.
bool char_codes_beyond_ascii(const regex *pattern, const char_alphabet *codes);
// The streams for the codes and NonFinal together, by the rule of thesis 4.2.3.
uint32_t char_code_streams(const char_alphabet *codes);
// Borrows `codes`. `width` is at least char_code_streams(codes).
char_classes char_classes_new(const char_alphabet *codes, uint32_t width, const search_options *options);
