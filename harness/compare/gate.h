// Decides for each cell whether a new build costs more than its base. docs/comparing.md gives the method.
#pragma once

#include "harness/compare/passes.h"
#include "harness/support/statistics.h"

enum { BASE_LANE, NEW_LANE, GATE_LANES };

typedef enum {
    FINDING_NONE,
    FINDING_FASTER,
    FINDING_UNSURE,  // over the threshold, and not significant
    FINDING_SKIPPED, // the base cannot run it
    FINDING_BOTH_FAIL,
    FINDING_SLOWER,
    FINDING_BROKEN, // the new build fails, and the base does not, or not in that way
} finding;

typedef struct {
    const scheduled_cell *cells[GATE_LANES];
    gate_metric measure;
    finding finding;
    size_t pairs;
    double change;               // the new build's figure over the base's, less 1
    double p;                    // of a change in time, times the number of tests
    summary figures[GATE_LANES]; // in the metric's unit
} judgement;

typedef struct {
    pass_set passes;
    double thresholds[GATE_METRIC_END]; // in percent
    const session *any;                 // one of the passes
    size_t cell_count;
    judgement *judgements[GATE_METRIC_END]; // for each cell; NULL for a metric that was not chosen
} gate;

// Measures the passes, suspects for longer, and fills in the rest.
bool gate_run(gate *self, cz_error *error);
// Whether some metric finds this of the cell.
bool gate_finds(const gate *self, size_t index, finding found);
bool gate_has_failed(const gate *self);

// In Markdown, for a pull request.
void gate_write_summary(FILE *stream, const gate *self);
// In github-action-benchmark's form `customSmallerIsBetter`.
bool gate_write_json(const gate *self, const char *path, cz_error *error);
