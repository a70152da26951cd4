// Thesis 6.2.4: the size of an LZ4 file if its lengths counted code points instead of bytes.
//
// The sequences stay as they are. A literal length counts code points. A match's length code counts the code
// points beyond those needed to reach 4 bytes, and a code point's first byte gives its length, so a decoder
// could undo both. A block in which some run ends inside a code point keeps its lengths in bytes; a spare bit
// of the block's size field would say so.
#pragma once

#include "core/base/error.h"

// `block` must be a sound LZ4 block, and `text` what it decodes to.
size_t code_point_block_size(const uint8_t *block, size_t size, const uint8_t *text);

// Of a file of independent blocks, framing included.
bool code_point_size(const char *path, uint64_t *bytes, cz_error *error);
