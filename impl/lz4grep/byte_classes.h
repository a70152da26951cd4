// A pattern over multiplexed byte classes (thesis 3.2, 3.3 and 4.1.2): the map from bytes to twisted codes,
// and the matcher that reads those codes.
#pragma once

#include "core/match/matcher.h"
#include "core/pipeline/engine.h"
#include "lz4grep/bit_logic.h"
#include "lz4grep/kernels.h"

typedef struct {
    line_matcher *matcher; // the caller frees it
    const search_setting *options;
    code_table table;
    bit_logic *logic; // if not NULL, it is used in place of the table; the caller frees it
} byte_classes;

// The width is options->code_width, or the narrowest that fits. One too narrow is ERROR_UNSUPPORTED.
bool byte_classes_init(byte_classes *self, const regex *pattern, const regex_node *tree,
                       const search_setting *options, cz_error *error);

// The BCC and Twist stages. `bytes` is padded like a buffer, and count <= LZ4_STEP_SIZE. The twisted codes
// are written to the start of `scratch`.
size_t byte_classes_scratch_size(const byte_classes *self);
void byte_classes_twist(const byte_classes *self, uint8_t *scratch, const uint8_t *bytes, size_t count);
