// A counter knows, for each symbol of a grammar, enough to count the selected lines in its text. It follows
// the top sequence with one state, which stands in a line.
#pragma once

#include "core/base/probe.h"
#include "core/format/grammar/grammar.h"
#include "core/regex/automata/dfa.h"
#include "core/regex/automata/nfa.h"

typedef struct line_counter line_counter;

struct line_counter {
    bool (*define)(line_counter *self, const grammar_batch *batch, cz_error *error);
    // Moves over the symbols, and returns the selected lines that end in them.
    uint64_t (*count)(line_counter *self, const uint32_t *symbols, size_t count);
    // Moves over the symbols before the first in which a selected line ends, and returns their number.
    size_t (*skip)(line_counter *self, const uint32_t *symbols, size_t count);
    // Whether the open line is selected, if the text ends here.
    bool (*selects_last)(line_counter *self);
    void (*free)(line_counter *self);
};

// Each borrows its automaton, and starts at the start of a line.
line_counter *dfa_counter_new(const line_dfa *dfa, bool invert, cz_error *error);
line_counter *nfa_counter_new(const line_nfa *nfa, bool invert, const stage_probe *probe, cz_error *error);
