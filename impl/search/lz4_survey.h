// A quick look at a whole LZ4 file: every header, and the start of a few blocks spread over it.
#pragma once

#include "core/base/buffer.h"
#include "core/base/input.h"
#include "core/format/lz4/decoder.h"

typedef struct {
    bool has_content_checksum;
    double ratio;         // compressed bytes for each byte of text, if the blocks are full
    buffer text, symbols; // the samples, one after another
    size_t length;
} lz4_survey;

// Consumes nothing. With a decoder, it also makes symbols. Returns false unless the input is a regular file
// of sound, independent blocks whose samples the decoder takes as they are. Free the survey in either case.
bool lz4_survey_file(const input *from, const lz4_decoder *decoder, cpu_isa isa, lz4_survey *survey);
void lz4_survey_free(lz4_survey *survey);
