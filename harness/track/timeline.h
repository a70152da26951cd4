// A ledger, sorted into builds in the order of their commits, and into series of figures that can be
// compared.
#pragma once

#include "harness/track/ledger.h"
#include "harness/track/steps.h"

typedef struct {
    const char *id;      // the hash if git knew it, and otherwise as given
    const char *name;    // for the reader
    const char *subject; // may be empty
    uint64_t
        position; // among the first parents; for a commit without one, that of the latest record before it
    bool has_position, is_accepted;
} build;

// What must be the same in all points of a series.
enum { CONDITIONS = 7 };

typedef struct {
    const char *route, *corpus, *pattern;
    gate_metric measure;
    const char *conditions[CONDITIONS];
    const char
        *begun_by; // what changed since the cell's series before it, as in "compiler"; NULL for the first
    series_point *points;
    size_t count;
} series;

typedef struct {
    build *builds;
    size_t build_count;
    size_t accepted; // the latest such build
    series *all;
    size_t series_count;
    string_list failures; // cells in which the last build fails, and an earlier one did not
} timeline;

timeline timeline_of(workspace *space, const ledger *source);
// The commits after `earlier`, up to `later`.
uint64_t timeline_distance(const timeline *self, size_t earlier, size_t later);
