#include "core/pipeline/text_search.h"

#include <stdlib.h>

#include "core/match/matchers.h"
#include "core/pipeline/pipeline.h"

typedef struct {
    const search_options *options;
    line_matcher *matcher;
} text_search;

void *text_search_prepare(const regex *pattern, const search_options *options, cz_error *error) {
    line_matcher *matcher = text_matcher_new(options->matcher, pattern, options->invert, options->isa, error);
    if (!matcher) {
        return NULL;
    }
    text_search *self = memory_new(1, sizeof *self);
    *self = (text_search){options, matcher};
    return self;
}

bool text_search_run(void *prepared, input *from, format_kind format, const line_sink *sink,
                     search_result *result, cz_error *error) {
    const text_search *self = prepared;
    return pipeline_run_on_text(from, format, self->matcher, self->options, sink, result, error);
}

void text_search_free(void *prepared) {
    matcher_free(((text_search *)prepared)->matcher);
    free(prepared);
}

const search_options *text_search_options(const void *prepared) {
    return ((const text_search *)prepared)->options;
}

line_matcher *text_search_matcher(const void *prepared) {
    return ((const text_search *)prepared)->matcher;
}
