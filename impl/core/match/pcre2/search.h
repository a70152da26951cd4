// PCRE2 on one line. It backtracks, so it may give up, which is ERROR_UNSUPPORTED.
#pragma once

#include "core/base/error.h"
#include "core/regex/tree.h"

typedef struct pcre2_pattern pcre2_pattern; // threads may share it
typedef struct pcre2_search pcre2_search;   // one thread's

// With `longest`, a search finds POSIX's longest match at the first place that has any, and not Perl's first.
pcre2_pattern *pcre2_pattern_new(const regex *pattern, const regex_node *tree, bool longest, cz_error *error);
void pcre2_pattern_free(pcre2_pattern *self);
pcre2_search *pcre2_search_new(pcre2_pattern *pattern);
void pcre2_search_free(pcre2_search *self);

// `line` has its LF, unless it is a last line without one. It must last until the next line is set.
void pcre2_search_set_line(pcre2_search *self, const uint8_t *line, size_t length);
// Finds the first match from `from` on, and sets span[0] and span[1] to its ends. Without one, span[0] is
// SIZE_MAX.
bool pcre2_search_from(pcre2_search *self, size_t from, size_t span[2], cz_error *error);
