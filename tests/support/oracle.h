// Decides which lines a random pattern selects, from its model and ICU alone. It follows the set of positions
// that each part of the pattern can reach, in time proportional to the text times the written-out pattern.
#pragma once

#include "tests/support/random_pattern.h"

// `line` includes its LF if it has one, and has no byte-order mark to remove.
bool oracle_matches(const random_pattern *pattern, const uint8_t *line, size_t length);

typedef struct {
    size_t start, length; // with the LF, and without a byte-order mark that is not part of the line
    bool selected;
} oracle_line;

typedef struct {
    oracle_line *lines; // every line of the text, in order; release with free()
    size_t line_count, selected_count;
} oracle_result;

// A text that is only a byte-order mark has no lines, unless -U is given.
oracle_result oracle_search(const random_pattern *pattern, const uint8_t *text, size_t length);

// The oracle's Unicode facts, for the generators and for tests of the tables.

// \w of UTS #18, Annex C, in ICU's syntax.
#define ORACLE_WORD "[\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}]"

// The set that an ASCII pattern in ICU's syntax describes. Release it with uset_close.
USet *oracle_icu_set(const char *icu_pattern);
// Adds what has the simple case folding of a member. With `bytes`, only ASCII letters have a case.
void oracle_close_over_case(USet *set, bool bytes);
// Writes `character` as UTF-8, or with `bytes` as one byte. Returns the length.
size_t oracle_encode(uint32_t character, bool bytes, uint8_t encoded[4]);
