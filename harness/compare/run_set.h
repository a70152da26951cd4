// Several results directories, and the cells that they share.
#pragma once

#include "harness/report/document.h"

typedef struct {
    const char *label; // unique in its set
    results data;
} named_run;

typedef struct {
    named_run *items;
    size_t count;
} run_set;

bool run_set_load(workspace *space, const string_list *directories, run_set *self, cz_error *error);
// Starts a document about the first run's suite. It warns of each run's troubles, and of how a run differs
// from the first in these run_aspects.
document run_set_document(arena *owner, const run_set *self, const char *title, uint32_t aspects);
void run_set_add_inventory(document *out, const run_set *self);

// The same cell in another run, if both were measured and their patterns have the same text; else NULL.
const cell *cell_in(const results *other, const cell *source);
// Whether every run has a counterpart of the cell.
bool run_set_shares(const run_set *self, const cell *source);
// The logarithms of a measured cell's times, in ms per MB.
summary cell_logarithms(const cell *source);
// The route's label, with its name if another route has the same.
const char *route_caption(arena *owner, const results *data, const entry *route);
