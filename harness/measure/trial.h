// One run of one cell, and the verdict on it.
#pragma once

#include "harness/corpus/corpus.h"
#include "harness/measure/instructions.h"
#include "harness/measure/stage_meter.h"
#include "harness/plan/plan.h"

// What is the same for every run.
typedef struct {
    workspace *space;
    const plan *plan;
    const char *czgrep;
    const char *commit; // of that program, if the command line tells
    counter_source counters;
    instruction_counter instructions; // of whole processes
} bench;

typedef struct {
    task task;
    const corpus *corpus; // NULL for KIND_COMPILE
    const char *input;    // the corpus in the route's format
    uint64_t expected;    // the oracle's count, or NO_COUNT
    const char
        *drawn; // the strings of a drawn pattern in this corpus, or the path of its list; otherwise NULL
    bool through_shell; // as in launch.h
} trial;

// The trial's pattern as its route needs it; NULL if it has none.
const char *trial_pattern(arena *owner, const trial *self);

// What {flags} stands for: the pattern's flags, and then the one that introduces it.
string_list trial_flags(arena *owner, const trial *self);

// The trial's place in the results, for its run 0.
run_key trial_key(const trial *self);

// Runs the trial in a child process and fills in all of `result` but its run number and warm-up mark; its
// detail lives in `owner`. `stages` is filled in for KIND_PROFILE. Fails only when nothing could be run.
bool trial_run(const bench *setting, const trial *self, arena *owner, sample *result, stage_totals *stages,
               cz_error *error);

// Sets the status, count and detail of `result` from what a search printed and how it ended. Counts are
// compared with result->expected.
void trial_judge(arena *owner, const route *way, const process_outcome *outcome, sample *result);
