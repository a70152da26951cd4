// What the symbols that a program reads stand for.
#pragma once

#include "core/base/error.h"
#include "core/regex/multiplex.h"

typedef struct {
    uint32_t width; // bits a symbol: 1, 2, 4 or 8
    bool is_text;
    byte_set used; // the symbols that can occur
    uint8_t newline;
    uint8_t symbol_of[256]; // for each byte; only the ASCII ones, when there are `characters`
    // If not NULL, a character's last byte has its code, and its other bytes have `nonfinal`.
    const char_alphabet *characters;
    uint8_t nonfinal;
} symbol_alphabet;

// Each byte stands for itself.
symbol_alphabet alphabet_of_text(void);
// `width` is at least codes->streams.
symbol_alphabet alphabet_of_byte_codes(const byte_alphabet *codes, uint32_t width);

// `codes` must last until the program is compiled, and `width` is at least char_code_streams(codes).
symbol_alphabet alphabet_of_char_codes(const char_alphabet *codes, uint32_t width);

// If not, characters and bytes give the same streams (thesis 5.2.1), on any file.
bool char_codes_beyond_ascii(const regex *pattern, const char_alphabet *codes);
// The streams for the codes and NonFinal together, by the rule of thesis 4.2.3.
uint32_t char_code_streams(const char_alphabet *codes);

// `forced`, or if that is 0 the least of 1, 2, 4 and 8 that holds the streams. When they do not fit it is 0,
// with ERROR_UNSUPPORTED.
uint32_t twist_for(uint32_t streams, uint32_t forced, cz_error *error);
