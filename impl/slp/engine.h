// zearch: counts and reports lines on a straight-line program, without expanding it.
#pragma once

#include "core/format/grammar/grammar.h"
#include "core/pipeline/engine.h"

extern const search_engine slp_engine;

// As slp_engine.run, on any grammar. `prepared` is from slp_engine.prepare.
bool slp_search(const void *prepared, grammar_reader *reader, const line_sink *sink, search_result *result,
                cz_error *error);
// The states of the DFA, or 0 when the algorithm is `nfa`.
uint32_t slp_dfa_states(const void *prepared);
