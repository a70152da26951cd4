// The start of the text, for engines that do not decode the rest. `auto` gives them no text that has to be
// converted, or that is compressed again. One that is named must refuse such a text.
#pragma once

#include "core/format/encoding/encoding.h"
#include "core/pipeline/engine.h"

// As much as detection sees of a decoded text, so that both come to one verdict.
enum { TEXT_START_SIZE = INPUT_PEEK_SIZE };

// Reads one more byte. A mark of UTF-16 is ERROR_UNSUPPORTED, unless such marks are not obeyed; it is then
// MARK_NONE.
bool text_start_read(mark_reader *mark, uint32_t byte, const search_setting *options, mark_verdict *verdict,
                     cz_error *error);

// Looks at the text's first TEXT_START_SIZE bytes, or at as many as there are so far. A refusal is as above.
bool text_start_check(const uint8_t *start, size_t length, text_doubts *doubts, cz_error *error);
