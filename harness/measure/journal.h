// A results directory that is being written. Each row is flushed as soon as it is known.
#pragma once

#include <dirent.h>

#include "harness/measure/schedule.h"
#include "harness/results/noise.h"

typedef struct {
    const char *path;
    FILE *stream;
} row_file;

enum { SAMPLES_FILE, CONTROL_FILE, STAGES_FILE, ROW_FILES };

typedef struct {
    workspace *space;
    const char *directory;
    json_t *machine;
    DIR *lock;
    row_file files[ROW_FILES];
} journal;

// The lengths of its files.
typedef struct {
    off_t lengths[ROW_FILES];
} journal_place;

// The directory must be unused. With `resumed` it may instead hold a run that `machine` also describes, whose
// samples are then recorded in those cells. Close the journal whether or not this succeeds.
bool journal_open(journal *self, workspace *space, const char *directory, json_t *machine, schedule *resumed,
                  cz_error *error);
// `stages` is read for a profile that is ok.
bool journal_write(const journal *self, const sample *run, const counter_source *counters,
                   const stage_totals *stages, cz_error *error);
journal_place journal_tell(const journal *self);
// Takes back the rows that were written since then.
bool journal_rewind(const journal *self, journal_place place, cz_error *error);
// A disturbance is saved at once, so that an interrupted run tells of it too.
bool journal_add_load(journal *self, load_account load, cz_error *error);
// Returns whether the run is `finished` and is now marked so. A zeroed journal may be closed as unfinished.
bool journal_close(journal *self, bool finished, cz_error *error);
