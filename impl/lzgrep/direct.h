// Boyer-Moore on the blocks of an LZW file, without decoding it.
#pragma once

#include "core/pipeline/engine.h"
#include "lzgrep/shifts.h"

bool direct_search(direct_method method, const search_strings *strings, input *from,
                   const search_options *options, const line_sink *sink, search_result *result,
                   cz_error *error);
