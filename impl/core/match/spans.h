// Where in a line the matches are, for -o and --color. They are POSIX's leftmost-longest ones. With Perl's
// syntax, and for a pattern that is not regular unless it is read as GNU grep does, they are PCRE2's
// leftmost-first ones.
#pragma once

#include "core/regex/syntax/parse.h"

typedef struct span_pattern span_pattern; // threads may share it
typedef struct span_finder span_finder;   // one thread's

// Borrows the pattern.
span_pattern *span_pattern_new(const regex *pattern, const regex_options *options, cz_error *error);
void span_pattern_free(span_pattern *self);
span_finder *span_finder_new(const span_pattern *pattern);
void span_finder_free(span_finder *self);

// `line` has its LF, unless it is a last line without one.
bool spans_set_line(span_finder *self, const uint8_t *line, size_t length, cz_error *error);
// The next match that is not empty, from span[0] to span[1]. Without one, span[0] is SIZE_MAX.
bool spans_next(span_finder *self, size_t span[2], cz_error *error);
