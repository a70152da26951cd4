// The thesis's "Fully Decompress" (5.1), and the same on a file that is not compressed.
#pragma once

#include "core/pipeline/engine.h"

extern const search_engine plain_engine, decompress_engine;
