// bzip2 in parts, which begin at a block's magic number.
#pragma once

#include "core/format/parts/source.h"

extern const part_format bzip2_parts;
