// The rows of samples.csv, control.csv and stages.csv. Readers find columns by name, so a new column breaks
// nothing.
#pragma once

#include "harness/support/process.h"

// Raised only when an existing field changes its meaning.
enum { RESULTS_FORMAT = 1 };

typedef enum {
    KIND_PROCESS, // a whole process, timed
    KIND_COMPILE, // the library on an empty file: parsing and compilation alone
    KIND_PROFILE, // the library with the stage probe
    // The controls, which a run adds by itself and keeps in control.csv.
    KIND_TWIN,     // a process cell once more, as if it were another route's
    KIND_START_UP, // the same command on an empty text
    KIND_END,
} cell_kind;

static inline bool cell_kind_is_control(cell_kind kind) {
    return kind == KIND_TWIN || kind == KIND_START_UP;
}

typedef enum {
    STATUS_OK,
    STATUS_WRONG,       // czgrep's count is not the oracle's
    STATUS_DIFFERS,     // a peer's count is not the oracle's
    STATUS_UNSUPPORTED, // exit status 2 with "unsupported:"
    STATUS_TIMEOUT,
    STATUS_CRASH,   // ended by a signal
    STATUS_ERROR,   // any other failure, or output that is not a count
    STATUS_MISSING, // the program is not installed
    STATUS_END,
} run_status;

const char *cell_kind_name(cell_kind kind);
bool cell_kind_from_name(const char *name, cell_kind *kind, cz_error *error);
const char *run_status_name(run_status status);

// With its kind, this identifies a run, whichever process or shard made it.
typedef struct {
    const char *corpus; // "" for KIND_COMPILE
    const char *route;
    const char *pattern_id; // "" for a route that takes no pattern
    uint64_t run;           // from 0
} run_key;

// In the detail of a profile whose counters let it down.
#define COUNTERS_FAILED "the counters failed: "

// Written as an empty field.
#define NO_COUNT UINT64_MAX

// What the library says about a search; see search_result. A whole process does not tell.
typedef struct {
    bool known;
    uint64_t blocks, blocks_as_text, blocks_unaligned;
    double work;
    uint64_t inspected, blocks_skipped;
} search_facts;

typedef struct {
    cell_kind kind;
    run_key key;
    const char *pattern;
    bool warmup;
    run_status status;
    uint64_t count; // lines selected, or bytes written by a route that takes no pattern
    uint64_t expected;
    process_cost cost;
    const char *detail;
    search_facts facts;
    uint64_t text_bytes; // of the corpus; 0 if there is none, or the file does not say
} sample;

typedef struct {
    run_key key;
    const char *stage, *counter;
    uint64_t items;
    uint64_t visits;
    uint64_t value;      // without the probe's own cost
    uint64_t probe_cost; // what was subtracted for it
} stage_sample;

void samples_write_header(FILE *stream);
void sample_write(FILE *stream, const sample *row);
bool samples_read(arena *owner, const char *path, sample **rows, size_t *count, cz_error *error);

void stages_write_header(FILE *stream);
void stage_write(FILE *stream, const stage_sample *row);
bool stages_read(arena *owner, const char *path, stage_sample **rows, size_t *count, cz_error *error);

// All rows of a results directory.
typedef struct {
    sample *samples; // the controls too
    stage_sample *stages;
    size_t sample_count, stage_count;
} row_set;

// Adds those of the directory. Stages of a profile whose sample was never written are left out.
bool rows_load(arena *owner, const char *directory, row_set *rows, cz_error *error);
bool rows_save(arena *owner, const char *directory, const row_set *rows, cz_error *error);
// Whether both are runs of one cell, given that they are of one kind.
bool same_cell(const run_key *left, const run_key *right);
