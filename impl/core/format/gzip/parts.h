// gzip in parts, which begin at a dynamic block or at a member.
#pragma once

#include "core/format/parts/source.h"

extern const part_format gzip_parts;
