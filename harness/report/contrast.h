// One figure with its interval, from the cells that a table's definition names. With baselines it is a gain:
// the baseline's cost over the route's, from runs of the same round. Without them it is a percentage: the
// share of some stages, or a count of operations over its bound.
#pragma once

#include "harness/report/document.h"
#include "harness/support/inference.h"

typedef struct {
    const cell *route, *baseline; // no baseline for a percentage
} cell_pair;

typedef struct {
    const table_spec *spec;
    route_list routes, baselines; // of each side, the best counts
    cell_pair *pairs;
    size_t count;
    size_t left_out;     // pairs that a failed or unsupported cell broke
    const char *lacking; // why there is no pair; NULL if there are some
} contrast;

// The best of a side is chosen for each pattern, or each length and number of drawn strings, from the planned
// runs alone. So further runs cannot change the choice. With the spec's `pooled`, one baseline is chosen for
// all patterns.
contrast contrast_of(const document *report, const table_spec *spec);

// The rows that the spec's `each` divides the pairs into, sorted; without it, one that is named "".
string_list contrast_rows(arena *owner, const contrast *whole);
contrast contrast_row(arena *owner, const contrast *whole, const char *row);
// Without the pairs whose pattern selects no line.
contrast contrast_matching(arena *owner, const contrast *whole);

// Sizes and counts of operations have no noise, and so an interval without width.
bool contrast_is_exact(const contrast *self);
// The rounds that all of its cells were in, without the warm-up.
size_t contrast_rounds(const contrast *self);
// Each round gives one value: the geometric mean of its pairs' ratios, with `pooled` the ratio of their sums,
// or the share of their summed stages. The interval is over the rounds, so it holds the noise, and not the
// choice of corpora and patterns.
ratio_interval contrast_estimate(const contrast *self, double confidence);

// "1.23 (1.20–1.26)", with as many decimals as the figure's size calls for.
const char *interval_text(arena *owner, ratio_interval figure);
