// Decides for each cell whether a new build is slower than its base. docs/comparing.md gives the method.
#pragma once

#include "harness/measure/session.h"
#include "harness/support/statistics.h"

enum { BASE_LANE, NEW_LANE, GATE_LANES };

typedef enum { GATE_WALL, GATE_CPU, GATE_INSTRUCTIONS, GATE_METRIC_END } gate_metric;

typedef struct {
    gate_metric metric;
    double threshold; // in percent
} gate_rules;

typedef enum {
    FINDING_NONE,
    FINDING_FASTER,
    FINDING_UNSURE,  // over the threshold, and not significant
    FINDING_SKIPPED, // the base cannot run it
    FINDING_SLOWER,
    FINDING_BROKEN, // a count is not the oracle's, or only the new build fails
} finding;

typedef struct {
    const scheduled_cell *cells[GATE_LANES];
    finding finding;
    size_t pairs;
    double change;               // the new build's figure over the base's, less 1
    double p;                    // of the slowdown or of the gain, times the number of tests
    summary figures[GATE_LANES]; // in ms or instructions
} judgement;

// Measures the session's two lanes, suspects for longer, and returns a judgement for each cell; or NULL.
// If the gate `has_failed` already, more runs could not change its outcome, and suspects get none.
const judgement *gate_run(session *work, const gate_rules *rules, bool has_failed, cz_error *error);

static inline bool finding_fails(finding found) {
    return found == FINDING_SLOWER || found == FINDING_BROKEN;
}

// One measure of the two builds.
typedef struct {
    gate_rules rules;
    session work;
    const judgement *all;
} gate_pass;

// In Markdown, for a pull request.
void gate_write_summary(FILE *stream, const gate_pass *passes, size_t count);
// In github-action-benchmark's form `customSmallerIsBetter`.
bool gate_write_json(const gate_pass *passes, size_t count, const char *path, cz_error *error);
