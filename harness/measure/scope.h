// Which corpora of a run a group of cells takes, and the prefixes that this needs.
#pragma once

#include "harness/corpus/corpus.h"
#include "harness/plan/plan.h"

// Replaces the array of corpora by one in which each is preceded by the prefixes that the plan's tasks ask
// for. A corpus that is no longer than a size serves for that size itself.
bool scope_add_slices(workspace *space, const plan *suite, corpus **corpora, size_t *count, cz_error *error);
// Whether the scope takes `text`, which is one of the run's `corpora`.
bool scope_holds(const corpus_scope *scope, const corpus *corpora, size_t count, const corpus *text);
