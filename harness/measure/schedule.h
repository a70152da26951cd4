// The cells of a run: every task on every corpus, with its input ready and its answer known.
#pragma once

#include "harness/measure/trial.h"

typedef struct {
    trial trial;
    uint32_t runs;     // wanted, the warm-up included
    uint32_t finished; // a failure lowers `runs` to this
    uint64_t last_ns;  // how long its latest run took
    sample *samples;   // one for each finished run
} scheduled_cell;

typedef struct {
    scheduled_cell *cells; // those that are compared with each other are neighbours
    size_t count;
} schedule;

// Compresses the corpora, as far as the cache does not hold the outcome.
bool schedule_make(const bench *setting, const corpus *corpora, size_t corpus_count, schedule *self,
                   cz_error *error);
// Fills in each trial's expected count, and adds to `notes` what the report should say of them. The cells of
// a pattern that the oracle cannot count are taken out, and its id is added to `refused`.
bool schedule_consult_oracle(const bench *setting, schedule *self, string_list *notes, string_list *refused,
                             cz_error *error);

// Counts a finished run. One that is not ok ends the cell.
void cell_record(arena *owner, scheduled_cell *self, const sample *run);
// The status of the cell's latest run; ok before the first.
run_status cell_status(const scheduled_cell *self);
