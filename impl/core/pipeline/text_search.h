// The part that engines share when they match the text itself, wherever it comes from.
#pragma once

#include "core/match/matcher.h"
#include "core/pipeline/engine.h"

// Runs the pipeline on a text that has been unwrapped.
bool pipeline_run_on_text(const search_job *job, line_matcher *matcher, const search_setting *options,
                          search_result *result, cz_error *error);

// These serve as search_engine's functions, with the text decoded in process.
void *text_search_prepare(const regex *pattern, const search_setting *options, cz_error *error);
bool text_search_run(void *prepared, const search_job *job, search_result *result, cz_error *error);
void text_search_free(void *prepared);

const search_setting *text_search_options(const void *prepared);
line_matcher *text_search_matcher(const void *prepared);
