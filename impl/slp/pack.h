// Writes a .rp file. The whole text is held in memory.
#pragma once

#include "core/format/pack.h"

packer repair_pack;
