// Boyer-Moore on the blocks of an LZW file, without decoding it.
#pragma once

#include "core/pipeline/engine.h"
#include "lzgrep/automata.h"
#include "lzgrep/shifts.h"

// If `forward` is not NULL, that automaton reads every block instead; see unbuffered.h.
bool direct_search(direct_method method, const automaton *forward, const search_strings *strings, input *from,
                   const search_setting *options, const line_sink *sink, search_result *result,
                   cz_error *error);
