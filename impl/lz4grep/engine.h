// LZ4 Grep (thesis 4.1): decompresses multiplexed byte-class streams instead of the text.
#pragma once

#include "core/pipeline/engine.h"

extern const search_engine lz4grep_engine;
