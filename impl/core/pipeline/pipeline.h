// From a source's chunks to selected lines.
//
// A worker matches a chunk from its first LF on. The line before that LF began in an earlier chunk, so it is
// finished in order, by the scanner that read the end of that chunk. No line is ever gathered unless it may
// be printed.
#pragma once

#include "core/format/source.h"
#include "core/match/matcher.h"
#include "core/pipeline/engine.h"

// The matcher reads the source's kind of symbol. Adds to `result` its counts and the matcher's name.
bool pipeline_run(chunk_source *source, line_matcher *matcher, const search_options *options,
                  const line_sink *sink, search_result *result, cz_error *error);
// The same on the decoded text of an input.
bool pipeline_run_on_text(input *from, format_kind format, line_matcher *matcher,
                          const search_options *options, const line_sink *sink, search_result *result,
                          cz_error *error);
