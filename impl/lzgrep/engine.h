// LZgrep: Boyer-Moore string search inside LZW, and its decode-and-search rivals on LZW and gzip.
#pragma once

#include "core/pipeline/engine.h"

extern const search_engine lzgrep_engine;

// The algorithm that is faster on .Z files than the other engines are, or NULL if this pattern has none.
const char *lzgrep_winning_algorithm(const regex *pattern, bool ignore_case);
