// The header of an LZ4 frame. It is the state of an access point, which any independent block has.
#pragma once

#include "core/base/input.h"

#define LZ4_FRAME_MAGIC UINT32_C(0x184D2204)
#define LZ4_LEGACY_MAGIC UINT32_C(0x184C2102)
#define LZ4_STORED_BIT UINT32_C(0x80000000)

// The bits of a frame descriptor's first byte.
enum {
    LZ4_FLAG_DICTIONARY = 0x01,
    LZ4_FLAG_CONTENT_CHECKSUM = 0x04,
    LZ4_FLAG_CONTENT_SIZE = 0x08,
    LZ4_FLAG_BLOCK_CHECKSUM = 0x10,
    LZ4_FLAG_INDEPENDENT = 0x20,
    LZ4_FLAG_VERSION_1 = 0x40,
};

typedef struct {
    uint8_t flags;
    size_t most_text; // of a block
    uint64_t content_size;
} lz4_header;

// Reads the first header from `offset` on in a regular file, and sets `*first_block`. It consumes nothing.
bool lz4_header_after(const input *from, uint64_t offset, lz4_header *header, uint64_t *first_block);
