// Blocks that cut characters, as those of any other LZ4 compressor do. Such a block is decoded to text and
// classified from that. A character that the block's edge cuts is mended when its other part is there.
#pragma once

#include "utf8grep/decoder.h"

// The result's counter of them.
#define UNALIGNED_BLOCKS "blocks_unaligned"

void serve_unaligned_blocks(utf8_decoder *self);
