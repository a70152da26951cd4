// A search through the linked library, for what a whole process cannot show. It runs in a forked child, so
// that it starts cold, and so that a crash or a hang is a status like any other.
#pragma once

#include "harness/measure/stage_meter.h"
#include "harness/plan/route.h"
#include "harness/results/rows.h"
#include "search/search.h"

typedef struct {
    search_options options;
    const char *pattern, *path;
    const counter_source *counters; // NULL installs no probe
    uint32_t timeout_seconds;
} library_request;

// The options that the route's command line gives czgrep. Fails if the route is anything else.
bool library_options(arena *owner, const route *way, const string_list *suite_options,
                     search_options *options, cz_error *error);

// The child answers as `czgrep -c` would. The outcome's wall time is that of search_new and search_file.
bool library_run(const library_request *request, process_outcome *outcome, stage_totals *stages,
                 search_facts *facts, cz_error *error);
