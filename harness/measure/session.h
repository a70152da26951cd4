// What `run` and `ab` do before and after they measure. Call these in order, and the last in any case.
#pragma once

#include <sched.h>

#include "harness/measure/runner.h"
#include "harness/measure/shard.h"
#include "harness/measure/texts.h"

// What is to be measured.
typedef struct {
    const char *suite;
    string_list corpora; // empty for the suite's
    plan_choices choices;
    const char *cpu_list; // NULL unless pinned
    cpu_set_t cpus;
    shard shard;
    bool resume, dry_run;
    bool has_controls;
    uint32_t deciding_seconds; // for further runs of the papers' claims; 0 for none
} session_request;

typedef struct {
    workspace *space;
    const session_request *options;
    plan plan;
    counter_source counters;
    corpus_list corpora;
    string_list refused_patterns; // by the oracle
    lane *lanes;
    size_t lane_count;
} session;

// Pins the process and loads the suite.
bool session_begin(workspace *space, const session_request *options, session *self, cz_error *error);
// A program under test.
typedef struct {
    const char *path;   // NULL for the czgrep beside czbench
    const char *commit; // may be NULL
} contestant;

// `isa` is NULL for the program's own choice.
void session_add_lane(session *self, const char *directory, contestant czgrep, const char *isa);
// Gives every lane the same cells, with their inputs ready.
bool session_schedule(session *self, cz_error *error);
bool session_open_journals(session *self, cz_error *error);
// Returns as journal_close does.
bool session_end(session *self, bool finished, cz_error *error);
