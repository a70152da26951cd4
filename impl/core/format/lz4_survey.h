// A quick look at a whole LZ4 file: every header, and the start of a few blocks.
#pragma once

#include "core/base/input.h"
#include "core/format/lz4_decoder.h"

typedef struct {
    bool has_content_checksum;
    bool aligned; // no block is linked, and the decoder took every sample as it was
    double ratio; // compressed bytes for each byte of text, in the samples
} lz4_survey;

// Consumes nothing. Returns false for anything but a regular file with sound framing.
bool lz4_survey_file(const input *from, const lz4_decoder *decoder, lz4_survey *survey);
