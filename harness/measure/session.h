// What `run` and `ab` do before and after they measure. Call these in order, and the last in any case.
#pragma once

#include "harness/commands/run_options.h"
#include "harness/measure/runner.h"
#include "harness/measure/texts.h"

typedef struct {
    workspace *space;
    const run_options *options;
    plan plan;
    counter_source counters;
    corpus_list corpora;
    string_list refused_patterns; // by the oracle
    lane *lanes;
    size_t lane_count;
} session;

// Pins the process and loads the suite.
bool session_begin(workspace *space, const run_options *options, session *self, cz_error *error);
// `czgrep` is NULL for the one beside czbench, and `isa` for its own choice.
void session_add_lane(session *self, const char *directory, const char *czgrep, const char *isa);
// Gives every lane the same cells, with their inputs ready.
bool session_schedule(session *self, cz_error *error);
bool session_open_journals(session *self, cz_error *error);
// Returns as journal_close does.
bool session_end(session *self, bool finished, cz_error *error);
