// LZgrep: Boyer-Moore string search inside LZW, and its decode-and-search rivals on LZW and gzip.
#pragma once

#include "core/pipeline/engine.h"

extern const search_engine lzgrep_engine;
