// Which route a run's answer sets against which baseline.
#pragma once

#include "harness/report/document.h"

typedef struct {
    const entry *route, *baseline;
    const table_spec *spec; // narrows the cells and gives the metric; NULL for elapsed time in all of them
} matchup;

typedef struct {
    matchup *items;
    size_t count;
} matchup_list;

// With --baseline, every other route against that one. Otherwise those of the suite's tables of kind
// "answer", or else of its "ratios", or else of its "speedups". Each guest gets one too, and so does each
// route of a run that has few routes or no other matchup.
matchup_list matchups_choose(const document *report);
