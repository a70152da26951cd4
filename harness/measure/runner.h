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
// Runs that other work disturbed are made again for a while; after that the journal notes the disturbance.
bool run_lanes(lane *lanes, size_t count, cz_error *error);

// The lanes of one suite.
typedef struct {
    lane *lanes;
    size_t count;
} lane_set;

// The same for several suites, which take turns round by round, so that one round shows how long all will
// take. `seconds_after` is the work that follows, for the time left that is shown.
bool run_lane_sets(const lane_set *sets, size_t count, double seconds_after, cz_error *error);

// Which of `count` cells runs at this step of a row of Williams's design. Over 2 * count rows, each cell
// stands in every place, and after every other cell, equally often.
size_t balanced_place(size_t count, size_t row, size_t step);

// Whether czgrep was wrong in this cell, or broke down.
bool cell_has_failed(const scheduled_cell *planned);
