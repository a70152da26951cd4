// Where a series of figures changes its level, and how far it has moved. docs/tracking.md gives the method.
#pragma once

#include "harness/compare/metrics.h"

typedef struct {
    size_t build; // its place in the history
    double value; // positive. For time, the ratio to the anchor.
    double noise; // as a share of the value: the standard error of a time, or the range of a count
} series_point;

typedef struct {
    size_t at; // the first point of the new level
    double before, after;
} level_step;

typedef struct {
    level_step *items;
    size_t count;
} step_list;

step_list steps_find(arena *owner, const series_point *points, size_t count, gate_metric measure);

typedef struct {
    double before, after;
    bool is_over; // it rose by more than was allowed, and by more than noise could explain
} level_drift;

// From the point `accepted` to the last one.
level_drift drift_find(const series_point *points, size_t count, size_t accepted, gate_metric measure,
                       double percent);
