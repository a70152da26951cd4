// UTF-8 LZ4 (thesis 4.2.2): a standard LZ4 frame of independent blocks that are cut between characters.
#pragma once

#include "core/format/pack.h"

// Levels from this one on are the high level, as with the lz4 command.
enum { UTF8_LZ4_HIGH_LEVEL = 3 };

packer utf8_lz4_pack;
