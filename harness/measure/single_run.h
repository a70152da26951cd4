// One run of a lane's cell, made and not yet recorded.
#pragma once

#include "harness/measure/runner.h"

typedef struct {
    lane *way;
    scheduled_cell *cell;
    arena scratch; // holds the result's texts
    sample result;
    stage_totals stages;
    cz_error error;
    bool ran;
} single_run;

// Several run side by side, one on each CPU, and so must not be timings.
void single_runs_perform(single_run *runs, size_t count);
