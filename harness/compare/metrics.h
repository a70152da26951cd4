// What the gate and the ledger measure of a build.
#pragma once

#include "harness/results/rows.h"

typedef enum {
    GATE_WALL,
    GATE_CPU,
    GATE_INSTRUCTIONS,
    GATE_MEMORY,
    GATE_FAULTS,
    GATE_SYSCALLS,
    GATE_METRIC_END
} gate_metric;

// Counting disturbs timing, so the cells run once for each of these, in this order.
typedef enum { PASS_RESOURCES, PASS_INSTRUCTIONS, PASS_TIME, PASS_END } pass_kind;

typedef struct {
    const char *name; // for --metric and in a ledger
    const char *noun, *title, *unit;
    const char *bencher_name;
    double bencher_scale; // from `unit` to Bencher's
    pass_kind pass;
    int decimals;
    // A change counts if it is over both. docs/comparing.md has the noise that these are chosen by.
    double percent, least;
} metric_row;

extern const metric_row gate_metrics[GATE_METRIC_END];

// Bit n is set for gate_metric n.
typedef uint32_t metric_set;

static inline bool metric_set_has(metric_set set, gate_metric one) {
    return set >> one & 1;
}

// Names with commas between them; "both" is wall and instructions, and "all" is all but cpu.
bool metric_set_parse(const char *text, metric_set *set, cz_error *error);
double metric_figure(const sample *run, gate_metric measure);
