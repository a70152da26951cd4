// Class-stream search over LZ77 triples: Figure 3.1 of the thesis, on .lz1 files.
#pragma once

#include "core/pipeline/engine.h"

extern const search_engine lz1_engine;
