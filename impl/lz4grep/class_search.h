// Count-only and scan-match mode (thesis 4.1.1) for any decoder of classes: on the whole pattern, or on a
// narrow part of it first.
#pragma once

#include "core/format/lz4/decoder.h"
#include "core/pipeline/pipeline.h"

typedef struct class_decoder {
    lz4_decoder base;
    line_matcher *matcher; // reads the decoder's symbols
    void (*free)(struct class_decoder *self);
    // NULL, or makes what one file needs where its chunks meet. Release the result with free().
    chunk_seam *(*seam_new)(const struct class_decoder *self);
} class_decoder;

typedef struct {
    // The bits that a symbol needs for `tree`.
    uint32_t (*streams)(const regex *pattern, const regex_node *tree);
    class_decoder *(*create)(const regex *pattern, const regex_node *tree, const search_setting *options,
                             cz_error *error);
} class_method;

// For search_engine.algorithms.
#define NARROW_FIRST "narrow-first"

void *class_search_prepare(const class_method *method, const regex *pattern, const search_setting *options,
                           cz_error *error);
bool class_search_run(void *prepared, const search_job *job, search_result *result, cz_error *error);
void class_search_free(void *prepared);
const class_decoder *class_search_decoder(const void *prepared);
