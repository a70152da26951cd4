// Leftmost-longest matches within one line, by a DFA that is built as far as the text needs it. Its size is
// bounded whatever the pattern's.
#pragma once

#include "core/regex/automata/unit_program.h"

typedef struct lazy_dfa lazy_dfa;

// Borrows the program, which threads may share. The DFA is one thread's.
lazy_dfa *lazy_dfa_new(const unit_program *program);
void lazy_dfa_free(lazy_dfa *self);

// `line` has its LF, unless it is a last line without one. It must last until the next line is set.
bool lazy_dfa_set_line(lazy_dfa *self, const uint8_t *line, size_t length, cz_error *error);
// Finds the first match that starts at or after the end of the last one. Empty matches count only with
// `allows_empty`, after which the line is done with.
bool lazy_dfa_next(lazy_dfa *self, bool allows_empty, size_t *begin, size_t *end);
