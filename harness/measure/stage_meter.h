// A stage probe that charges counters to stages, over all the threads of a search.
#pragma once

#include "core/base/probe.h"
#include "harness/measure/counters.h"
#include "harness/results/operations.h"
#include "harness/results/rows.h"

typedef struct {
    uint64_t items;
    uint64_t visits;
    uint64_t values[MOST_COUNTERS];     // without the probe's own cost
    uint64_t probe_cost[MOST_COUNTERS]; // what was subtracted for it
} stage_total;

typedef struct {
    stage_total of[STAGE_END];
    operation_summary operations[MOST_OPERATION_COUNTERS];
    bool in_ticks; // it has one counter, the time-stamp counter, whatever the harness counts
} stage_totals;

typedef struct stage_meter stage_meter;

// Measures what one stage change costs, and then starts the calling thread in STAGE_OTHER.
stage_meter *stage_meter_new(const counter_source *counters, cz_error *error);
const stage_probe *stage_meter_probe(const stage_meter *self);
// Frees the meter. Call it from the thread that made it, after the others are done. Fails if some thread's
// counters did not start or could not be read, with a message that begins with COUNTERS_FAILED.
bool stage_meter_finish(stage_meter *self, stage_totals *totals, cz_error *error);
