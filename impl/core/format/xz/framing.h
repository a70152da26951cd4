// Goes through a regular xz file from block to block, without decoding any. It declines a block that does not
// state its sizes or is too large to hold, and any fault of the framing.
#pragma once

#include <lzma.h>

#include "core/base/library.h"
#include "core/format/parts/source.h"

// clang-format off
#define XZ_FUNCTIONS(F) \
    F(lzma_stream_header_decode) F(lzma_stream_footer_decode) F(lzma_stream_flags_compare) \
    F(lzma_block_header_decode) F(lzma_block_total_size) F(lzma_block_unpadded_size) \
    F(lzma_block_decoder) F(lzma_raw_decoder_memusage) F(lzma_check_is_supported) \
    F(lzma_index_hash_init) F(lzma_index_hash_append) F(lzma_index_hash_decode) F(lzma_index_hash_size) \
    F(lzma_index_hash_end) F(lzma_code) F(lzma_end)
// clang-format on

typedef struct {
    XZ_FUNCTIONS(LIBRARY_POINTER)
} xz_api;

// Start from the first three fields.
typedef struct {
    const input *from;
    const source_options *options;
    uint64_t offset;
    xz_api api;
    uint64_t text;      // of the blocks so far
    access_point point; // at the start of the latest stream
    bool in_stream;
    lzma_stream_flags flags;
    lzma_index_hash *index;
} xz_framer;

// It must not move.
typedef struct {
    lzma_block block;
    lzma_filter filters[LZMA_FILTERS_MAX + 1];
    uint64_t data; // the offset after it
} xz_header;

// Loads the library.
bool xz_framer_open(xz_framer *self);
void xz_framer_release(const xz_framer *self);
// Reads the next block's header, and stays before it. After PARTS_MORE, xz_header_release must follow.
parts_status xz_next_header(xz_framer *self, xz_header *header);
// Moves past that block. Returns false if the stream's index cannot hold it.
bool xz_pass_block(xz_framer *self, const xz_header *header);
void xz_header_release(const xz_header *header);
