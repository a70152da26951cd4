// zstd in parts of a few blocks, whose sizes the headers give.
#pragma once

#include "core/format/parts/source.h"

extern const part_format zstd_parts;
