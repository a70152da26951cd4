// One pattern, searched in any number of files.
#pragma once

#include "core/match/spans.h"
#include "core/pipeline/engine.h"

typedef struct search search;

// Parses the patterns and checks the options. Strings and the probe in `options` must outlive the search.
search *search_new(const regex_source *patterns, size_t count, const search_options *options,
                   cz_error *error);
void search_free(search *self);
// What in the patterns is probably not what was meant, or NULL.
const char *search_warning(const search *self);
// The threads that the options stand for.
uint32_t search_threads(const search_options *options);

// Searches the file at `path`, or standard input when that is NULL. Without a sink it only counts. The
// pattern is compiled when a route first needs it, so searching an empty file times compilation alone.
bool search_file(search *self, const char *path, const line_sink *sink, search_result *result,
                 cz_error *error);

typedef struct {
    uint32_t byte_classes, byte_streams; // groups of bytes, and the thesis's "multiplexed BCC"
    uint32_t char_classes, char_streams; // groups of characters, and its "multiplexed CC"
} class_counts;

class_counts search_class_counts(const search *self);

// What the engine has to say of its counters, in one line without an LF, or else "".
void search_explain_engine(const search_result *result, char *line, size_t size);
// Compiles the pattern for -o and --color. Free the result before the search.
span_pattern *search_spans(const search *self, cz_error *error);

// The engine table. Returns NULL past its end.
const char *search_engine_name(size_t index);
