// What watch.h and text_start.h do, for a text that stays a grammar.
#pragma once

#include "core/format/grammar/grammar.h"
#include "core/pipeline/engine.h"

// Takes `reader`, and gives the same batches once the start of their text has passed text_start_check.
grammar_reader *watched_grammar_new(grammar_reader *reader, const search_setting *options,
                                    text_doubts *doubts);
