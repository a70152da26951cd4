// Runs schedules side by side.
#pragma once

#include "harness/measure/journal.h"

// One build or kernel set. All lanes have the same cells in the same order.
typedef struct {
    bench setting;
    const char *directory;
    schedule cells;
    journal rows;
} lane;

// Makes the runs that the cells still want. Each run of a cell is next to the same run in the other lanes.
bool run_lanes(lane *lanes, size_t count, cz_error *error);

// Whether czgrep was wrong in this cell, or broke down.
bool cell_has_failed(const scheduled_cell *cell);
