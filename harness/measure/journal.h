// A results directory that is being written. Each row is flushed as soon as it is known.
#pragma once

#include <dirent.h>

#include "harness/measure/schedule.h"

typedef struct {
    const char *path;
    FILE *stream;
} row_file;

typedef struct {
    workspace *space;
    const char *directory;
    json_t *machine;
    DIR *lock;
    row_file samples, stages;
} journal;

// The directory must be unused. With `resumed` it may instead hold a run that `machine` also describes, whose
// samples are then recorded in those cells. Close the journal whether or not this succeeds.
bool journal_open(journal *self, workspace *space, const char *directory, json_t *machine, schedule *resumed,
                  cz_error *error);
// `stages` is read for a profile that is ok.
bool journal_write(const journal *self, const sample *run, const counter_source *counters,
                   const stage_totals *stages, cz_error *error);
// Returns whether the run is `finished` and is now marked so. A zeroed journal may be closed as unfinished.
bool journal_close(journal *self, bool finished, cz_error *error);
