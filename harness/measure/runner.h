// Runs a schedule, and writes each row as soon as it is known.
#pragma once

#include "harness/measure/schedule.h"

typedef struct {
    size_t runs;
    size_t cells_by_status[STATUS_END]; // a cell is ok when all its runs are
    size_t failures;                    // cells in which czgrep was wrong or broke down
    double seconds;
} run_tally;

// Creates samples.csv and stages.csv in `directory`, which must not hold them yet.
bool run_schedule(const bench *setting, schedule *cells, const char *directory, run_tally *tally,
                  cz_error *error);
