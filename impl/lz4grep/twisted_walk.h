// Template: LZ4TwistDecompression, which is lz4_walk over the copies of twisted_copy.h. Where the including
// file has vectors, the common sequences take short_loop.h.
#pragma once

#include "lz4grep/twisted_copy.h"

#ifdef HAS_LANES
#include "lz4grep/short_loop.h"
#else
enum { SHORT_GROWTH = WIDE_BITS / 2 / 4 + 1 };
#endif

#include "core/format/lz4/walk.h"
