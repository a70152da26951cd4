// An LZ4 file as chunks. Independent blocks are decoded by the workers; linked blocks need the ones before
// them, so they are decoded as they are claimed.
#pragma once

#include "core/format/lz4_block.h"
#include "core/format/source.h"

// The most compressed bytes that one step decodes.
enum { LZ4_STEP_SIZE = 16 << 10 };

// How a block becomes symbols.
typedef struct lz4_decoder {
    uint32_t width; // bits a symbol
    size_t scratch_size;
    // An lz4_copy that makes its own literals. `scratch` is aligned and padded like a buffer.
    lz4_status (*step)(const struct lz4_decoder *self, lz4_cursor *cursor, size_t stop, uint8_t *scratch);
} lz4_decoder;

// The symbols are the text. options->algorithm may be "liblz4", for that library's decoder.
chunk_source *lz4_text_source_new(input *from, const source_options *options, cz_error *error);

// The symbols come from `classes`, which must outlive the source. No content checksum is verified. The
// source's text method serves the first bytes of the text always, and the others only with `wants_text`.
chunk_source *lz4_class_source_new(input *from, const source_options *options, const lz4_decoder *classes,
                                   bool wants_text);
