// The start of the text, for engines that do not decode the rest. They must refuse a text that has to be
// converted, or that is compressed again.
#pragma once

#include "core/format/encoding/encoding.h"
#include "core/format/grammar/grammar.h"
#include "core/pipeline/engine.h"

// As much as detection sees of a decoded text, so that both come to one verdict.
enum { TEXT_START_SIZE = INPUT_PEEK_SIZE };

// Reads one more byte. A mark of UTF-16 is ERROR_UNSUPPORTED and sets result->needs_text, unless such
// marks are not obeyed; it is then MARK_NONE.
bool text_start_read(mark_reader *mark, uint32_t byte, const search_options *options, mark_verdict *verdict,
                     search_result *result, cz_error *error);

// Looks at the text's first TEXT_START_SIZE bytes, or at as many as there are so far. A refusal is as above.
bool text_start_check(const uint8_t *start, size_t length, const search_options *options,
                      search_result *result, cz_error *error);
// Takes `reader`, and gives the same batches once their text has passed that check.
grammar_reader *checked_grammar_new(grammar_reader *reader, const search_options *options,
                                    search_result *result);
