// The sessions in which one or two builds are measured: one for each pass that the metrics need.
#pragma once

#include "harness/compare/metrics.h"
#include "harness/measure/session.h"

typedef struct {
    contestant base, changed;
    bool only_times_base; // it is an anchor, and takes part in no other pass
    const char *isa;      // may be NULL
    metric_set metrics;
    const char *directory;
} pass_request;

typedef struct {
    session *of[PASS_END]; // NULL if not needed. All have the same cells, and the new build is the last lane.
    metric_set metrics;    // those that this machine can measure
    const char *shortfall; // why that is not all of them; or NULL
} pass_set;

// Gets the inputs ready, and measures nothing.
bool passes_prepare(workspace *space, const session_request *cells, const pass_request *request,
                    pass_set *self, cz_error *error);

static inline lane *new_lane(const session *work) {
    return &work->lanes[work->lane_count - 1];
}

// Gives the cell further runs in every lane.
void pass_add_runs(session *work, size_t index, uint32_t runs);

// A cell's figures, in the order of its runs and without a warm-up.
typedef struct {
    double *values;
    size_t count;
} figure_list;

figure_list pass_figures(arena *owner, const scheduled_cell *source, gate_metric measure);
// The logarithms of the new build's figures over the base's, for at most MOST_RANKED_VALUES pairs.
figure_list pass_log_ratios(arena *owner, const session *work, size_t index, gate_metric measure);

typedef struct {
    double least, middle, most;
} figure_span;

figure_span figure_span_of(arena *owner, figure_list figures);
