// Runs one route over one file, and compares what it selects with the oracle.
#pragma once

#include "search/search.h"
#include "tests/support/oracle.h"
#include "tests/support/random_text.h"

typedef struct {
    const random_pattern *pattern;
    random_text text;
    oracle_result expected;
} search_case;

typedef enum { SEARCH_AGREES, SEARCH_UNSUPPORTED, SEARCH_DIFFERS } search_verdict;

// Counts, then prints, and checks each line's text, number and offset. A difference is described on standard
// error. `result` is that of the count, and may be NULL.
search_verdict checked_search(const search_case *sample, const char *path, search_options options,
                              search_result *result);
