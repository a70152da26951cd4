// A pattern over multiplexed classes of whole characters (thesis 4.2.3). A character's last byte has its
// class's code, and its other bytes have the code NonFinal.
#pragma once

#include "core/bitstream/alphabet.h"
#include "core/pipeline/engine.h"
#include "core/regex/multiplex.h"

// Algorithms that force one of the thesis's two ways to carry NonFinal: as one more multiplexed code, or as a
// stream of its own.
#define NONFINAL_CODE "nonfinal-code"
#define NONFINAL_STREAM "nonfinal-stream"
#define NONFINAL_WAYS NONFINAL_CODE, NONFINAL_STREAM, ("thesis-" NONFINAL_CODE), ("thesis-" NONFINAL_STREAM)

typedef struct {
    symbol_alphabet alphabet;
    const char_alphabet *codes;
    uint8_t nonfinal;
} char_classes;

// If not, characters and bytes give the same streams (thesis 5.2.1), on any file.
bool char_codes_beyond_ascii(const regex *pattern, const char_alphabet *codes);
// The streams for the codes and NonFinal together, by the rule of thesis 4.2.3 unless `algorithm` forces a
// way.
uint32_t char_code_streams(const char_alphabet *codes, const char *algorithm);
// Borrows `codes`. `width` is at least its char_code_streams.
char_classes char_classes_new(const char_alphabet *codes, uint32_t width, const search_setting *options);
