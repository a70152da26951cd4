// The part that engines share when they match the text itself, wherever it comes from.
#pragma once

#include "core/match/matcher.h"
#include "core/pipeline/engine.h"

// Runs the pipeline on the text of an input, with all its compression taken off and in UTF-8.
bool pipeline_run_on_text(input *from, format_kind format, line_matcher *matcher,
                          const search_options *options, const line_sink *sink, search_result *result,
                          cz_error *error);

// These serve as search_engine's functions, with the text decoded in process.
void *text_search_prepare(const regex *pattern, const search_options *options, cz_error *error);
bool text_search_run(void *prepared, input *from, format_kind format, const line_sink *sink,
                     search_result *result, cz_error *error);
void text_search_free(void *prepared);

const search_options *text_search_options(const void *prepared);
line_matcher *text_search_matcher(const void *prepared);
