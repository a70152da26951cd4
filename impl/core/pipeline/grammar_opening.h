// For the engines that print from a grammar.
#pragma once

#include "core/format/grammar/expansion.h"
#include "core/pipeline/sink.h"

// Shows the sink this batch's part of the text's opening. `shown` starts empty, and keeps what was shown.
bool show_grammar_opening(expander *rules, const grammar_batch *batch, buffer *shown, const line_sink *sink,
                          cz_error *error);
