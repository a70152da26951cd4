// UTF-8 LZ4 Grep (thesis 4.2.3): decompresses multiplexed classes of whole characters.
#pragma once

#include "core/pipeline/engine.h"

extern const search_engine utf8grep_engine;
