// One block of UTF-8 LZ4. With `cut`, if the text is valid UTF-8, each literal run and each match holds whole
// characters.
#pragma once

#include "core/base/buffer.h"

// `text` is padded like a buffer, and `out` has room for block_bound(length) bytes. `scratch` may be kept
// from one call to the next. They set `*size`, and fail only for lack of memory.
typedef bool block_compressor(const uint8_t *text, size_t length, bool cut, uint8_t *out, size_t *size,
                              buffer *scratch, cz_error *error);

block_compressor compress_fast, compress_high;

static inline size_t block_bound(size_t length) {
    return length + length / 255 + 16 + BUFFER_PADDING;
}
