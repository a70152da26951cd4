// An automaton without empty transitions that accepts the factors of a line that match. Assertions become
// ordinary transitions, because a line is read between a start letter and an end letter.
#pragma once

#include "core/base/error.h"
#include "core/regex/multiplex.h"

enum { NFA_INITIAL, NFA_FINAL };
// The letters after the byte codes. The code of LF is the letter that ends a line before its LF.
enum { LETTER_LINE_START = 256, LETTER_TEXT_END, LETTER_COUNT };

typedef struct {
    uint32_t from, to;
} nfa_edge;

typedef struct {
    uint32_t state_count;
    byte_alphabet bytes;
    nfa_edge *edges;
    size_t first_edge[LETTER_COUNT + 1]; // a letter's edges end where the next one's begin
} line_nfa;

// See unit_program_init for the errors. Too many transitions are ERROR_UNSUPPORTED as well.
line_nfa *line_nfa_new(const regex *pattern, cz_error *error);
// The same for the pattern as it was written, and with the transitions that go on after a match.
line_nfa *line_nfa_as_written(const regex *pattern, cz_error *error);
void line_nfa_free(line_nfa *self);
