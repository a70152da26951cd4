// The LZ1 compressors, and a readable listing of a .lz1 file.
#pragma once

#include "core/format/pack.h"

packer lz1_pack, lz1_dump;
