// An LZ4 file as chunks. Independent blocks are decoded by the workers; linked blocks need the ones before
// them, so they are decoded as they are claimed.
#pragma once

#include "core/format/lz4/decoder.h"
#include "core/format/source.h"

// The symbols are the text. DECODER_LIBRARY is liblz4's, and DECODER_CLASSIC that of copy64.h.
chunk_source *lz4_text_source_new(input *from, const source_options *options);

// The symbols come from `classes`, which must outlive the source. No content checksum is verified. The
// source's text method serves the first bytes of the text always, and the others only with `wants_text`.
chunk_source *lz4_class_source_new(input *from, const source_options *options, const lz4_decoder *classes,
                                   bool wants_text);
