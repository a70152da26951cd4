// The first bytes of an LZ4 file's text.
#pragma once

#include "core/base/input.h"

// As file_format.glimpse. It verifies no checksum.
bool lz4_glimpse(const input *from, buffer *start);
