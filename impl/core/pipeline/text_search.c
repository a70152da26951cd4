#include "core/pipeline/text_search.h"

#include <stdlib.h>

#include "core/format/stack.h"
#include "core/match/bitstream/matcher.h"
#include "core/match/matchers.h"
#include "core/pipeline/pipeline.h"

enum { LONE_CHUNKS = 20 };

typedef struct {
    const search_options *options;
    line_matcher *matcher;
} text_search;

// Summaries describe the bytes that an LZ4 file holds. They are of no use if those are decoded again or
// converted, and the notes on an archive need all of its headers.
static bool is_summarised_text(const format_stack *stack) {
    const uint8_t *start;
    size_t length;
    return stack->count == 1 && stack->formats[0] == FORMAT_LZ4 &&
           input_peek(stack->text, ARCHIVE_OPENING, &start, &length, &(cz_error){0}) &&
           !(marked_encoding(start, length) && start[0] != 0xEF) && !bare_archive_of(start, length);
}

bool pipeline_run_on_text(input *from, format_kind format, line_matcher *matcher,
                          const search_options *options, const line_sink *sink, search_result *result,
                          cz_error *error) {
    const guide_rules rules = guide_rules_for(options, sink);
    source_options reading = source_options_for(options);
    reading.guide = format == FORMAT_LZ4 && from->regular ? guide_new(&rules, &result->summaries) : NULL;
    format_stack stack;
    if (!stack_open(&stack, from, format, &reading, error)) {
        guide_free(reading.guide);
        return false;
    }
    if (reading.guide) {
        guide_decide(reading.guide, rules.query && is_summarised_text(&stack));
    }
    // An archive has converted each of its members.
    const bool is_archive = stack_has_archive(&stack);
    const text_form form = is_archive ? (text_form){.null_data = reading.form.null_data} : reading.form;
    chunk_source *source = recode_source_new(stack_source(&stack), &form, &result->text);
    source->lone_chunks = reading.guide && guide_expects_little(reading.guide, from) ? LONE_CHUNKS : 0;
    const bool done = pipeline_run(&(pipeline_parts){source, matcher, NULL}, options, sink, result, error);
    if (is_archive) {
        result->doubts.archive = stack.formats[stack.count - 1] == FORMAT_ZIP ? ARCHIVE_ZIP : ARCHIVE_7Z;
    }
    source_free(source);
    stack_close(&stack, done ? NULL : error);
    guide_free(reading.guide);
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
