// Follows a grammar's top sequence with a counter. To print, it splits only the symbols in which a selected
// line ends, and expands only those lines.
#pragma once

#include "core/pipeline/engine.h"
#include "slp/counter.h"

bool slp_walk(grammar_reader *reader, line_counter *counter, const search_setting *options,
              const line_sink *sink, search_result *result, cz_error *error);
