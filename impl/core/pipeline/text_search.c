#include "core/pipeline/text_search.h"

#include <stdlib.h>

#include "core/format/stack.h"
#include "core/match/bitstream/matcher.h"
#include "core/match/matchers.h"
#include "core/pipeline/pipeline.h"

typedef struct {
    const search_options *options;
    line_matcher *matcher;
} text_search;

bool pipeline_run_on_text(input *from, format_kind format, line_matcher *matcher,
                          const search_options *options, const line_sink *sink, search_result *result,
                          cz_error *error) {
    const source_options reading = source_options_for(options);
    format_stack stack;
    if (!stack_open(&stack, from, format, &reading, error)) {
        return false;
    }
    // An archive has converted each of its members.
    const bool is_archive = stack_has_archive(&stack);
    const text_form form = is_archive ? (text_form){.null_data = reading.form.null_data} : reading.form;
    chunk_source *source = recode_source_new(stack_source(&stack), &form, &result->text);
    const bool done = pipeline_run(&(pipeline_parts){source, matcher, NULL}, options, sink, result, error);
    if (is_archive) {
        result->doubts.archive = stack.formats[stack.count - 1] == FORMAT_ZIP ? ARCHIVE_ZIP : ARCHIVE_7Z;
    }
    source_free(source);
    stack_close(&stack, done ? NULL : error);
    return done;
}

static line_matcher *matcher_for(const regex *pattern, const search_options *options, cz_error *error) {
    const class_strategy classes = rung_of(options->algorithm).classes;
    if (classes == CLASSES_LAZY) {
        return text_matcher_new(options->matcher, pattern, options->invert, options->isa, error);
    }
    if (options->matcher && strcmp(options->matcher, bitstream_text_matcher.name) != 0) {
        error_set(error, ERROR_UNSUPPORTED, "algorithm %s needs matcher bitstream", options->algorithm);
        return NULL;
    }
    return bitstream_matcher_on_text(pattern, classes, options->invert, options->isa, error);
}

void *text_search_prepare(const regex *pattern, const search_options *options, cz_error *error) {
    line_matcher *matcher = matcher_for(pattern, options, error);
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
