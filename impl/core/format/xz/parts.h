// xz in parts, one a block, if the blocks state their sizes as those of `xz -T` do. liblzma decodes each.
#pragma once

#include "core/format/parts/source.h"

extern const part_format xz_parts;
