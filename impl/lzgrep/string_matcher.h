// The string matchers of the decode-and-search rivals. Each takes one string or many, so the paper's pairs
// are one matcher each: BOM and SBOM, KMP and AC.
#pragma once

#include "core/base/cpu.h"
#include "core/match/matcher.h"
#include "lzgrep/strings.h"

typedef struct {
    // Returns tables to free(), or NULL when they would be too large.
    void *(*build)(const search_strings *strings);
    // The position of the last byte of the occurrence that ends first, or `length`. The text is padded like a
    // buffer.
    size_t (*find)(const void *tables, const search_strings *strings, const uint8_t *text, size_t length);
} string_algorithm;

extern const string_algorithm horspool, wu_manber, backward_oracle, aho_corasick;

// Returns tables to free().
void *string_tables_new(const string_algorithm *algorithm, const search_strings *strings, cz_error *error);
// Borrows the strings.
line_matcher *string_matcher_new(const string_algorithm *algorithm, const search_strings *strings,
                                 bool invert, cpu_isa isa, cz_error *error);
