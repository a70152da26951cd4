// What can be saved of an LZ4 block that the end of the file cuts.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Rewrites the end of block[0, size) so that it is a whole block with all the text that those bytes give.
// Returns its size, which is at most size + 1.
size_t lz4_close_cut_block(uint8_t *block, size_t size);
// The size of the start of a block that ends in literals after `length` bytes of text, or `size` if there is
// none.
size_t lz4_block_size_for(const uint8_t *block, size_t size, size_t length);
