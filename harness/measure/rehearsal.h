// Runs that are not recorded.
#pragma once

#include "harness/measure/runner.h"

// Prints the cells, the runs and the expected time of each route, from one run of its middle cell.
bool rehearsal_estimate(const lane *lanes, size_t count, cz_error *error);
// Reads once each input of a cell that is past its warm-up, since a resumed run may find the page cache cold.
bool rehearsal_warm(const lane *way, cz_error *error);
