// The byte-order mark, for engines that meet a text's first bytes one at a time.
#pragma once

#include "core/format/encoding/encoding.h"
#include "core/pipeline/engine.h"

// Reads one more byte. A mark of UTF-16 is ERROR_UNSUPPORTED and sets result->needs_conversion, unless such
// marks are not obeyed; it is then MARK_NONE.
bool text_start_read(mark_reader *mark, uint32_t byte, const search_options *options, mark_verdict *verdict,
                     search_result *result, cz_error *error);
