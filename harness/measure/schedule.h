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

// The kinds are measured one after another, but a twin beside its original.
static inline cell_kind cell_kind_phase(cell_kind kind) {
    return kind == KIND_TWIN ? KIND_PROCESS : kind;
}

typedef struct {
    scheduled_cell *cells; // those of a seat are neighbours
    size_t count;
} schedule;

// Starting and compiling are timed on it, in the route's format, since an engine may refuse any other.
bool schedule_empty_corpus(workspace *space, corpus *self, cz_error *error);
// Compresses the corpora, as far as the cache does not hold the outcome.
bool schedule_make(const bench *setting, const corpus *corpora, size_t corpus_count, schedule *self,
                   cz_error *error);
// Fills in each trial's expected count, and adds to `notes` what the report should say of them. The cells of
// a pattern that the oracle cannot count are taken out, and its id is added to `refused`.
bool schedule_consult_oracle(const bench *setting, schedule *self, string_list *notes, string_list *refused,
                             cz_error *error);

// The number of cells from `first` on that do the same search in different ways. They are a seat.
size_t schedule_seat_size(const schedule *self, size_t first);

// Puts the cell at the end of its seat.
void schedule_add(arena *owner, schedule *self, scheduled_cell next);

// Counts a finished run. One that is not ok ends the cell.
void cell_record(arena *owner, scheduled_cell *self, const sample *run);
// The status of the cell's latest run; ok before the first.
run_status cell_status(const scheduled_cell *self);
