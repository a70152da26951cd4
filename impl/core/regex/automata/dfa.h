// The minimal deterministic automaton that reads a line's bytes, and knows at its end whether it matches.
#pragma once

#include "core/base/error.h"
#include "core/regex/multiplex.h"

enum { DFA_MATCHES_AT_LF = 1, DFA_MATCHES_AT_END = 2 };

// State 0 starts a line. An LF leads back to it.
typedef struct {
    uint32_t state_count;
    byte_alphabet bytes;
    uint16_t *next;    // [state * bytes.code_count + code]
    uint8_t *verdicts; // for each state
} line_dfa;

// It is ERROR_UNSUPPORTED when the automaton would be large, or far larger than the pattern.
line_dfa *line_dfa_new(const regex *pattern, cz_error *error);
void line_dfa_free(line_dfa *self);
