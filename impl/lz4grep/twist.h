// The twisted form (thesis 4.1.4): n bit streams interleaved into one stream of n-bit codes, so that a
// literal run or a match is one copy and not n.
#pragma once

#include "core/bitstream/alphabet.h"
#include "core/pipeline/engine.h"
#include "lz4grep/kernels.h"

// The least of 1, 2, 4, 8 and 16 that holds the streams.
uint32_t narrowest_twist(uint32_t streams);
// `forced`, or if that is 0 the narrowest. When the streams do not fit, it is 0 with ERROR_UNSUPPORTED.
uint32_t twist_for(uint32_t streams, uint32_t forced, cz_error *error);

// An alphabet of twisted codes from 0 up. The caller says which bytes have which.
symbol_alphabet twisted_alphabet(uint32_t code_count, uint32_t width, const search_setting *options);
// The Twist stage, on `count` codes of one byte each.
void twist_codes(const search_setting *options, uint8_t *codes, uint32_t width, size_t count);
