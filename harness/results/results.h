// A results directory, read back and sorted into cells.
#pragma once

#include "harness/results/rows.h"
#include "harness/support/statistics.h"
#include "harness/support/workspace.h"

// A corpus, a route or a pattern, as machine.json describes it.
typedef struct {
    const char *name;  // a pattern's id
    const char *label; // a pattern's text
    const char *words; // a route's name for a newcomer; otherwise the label
    const json_t *record;
} entry;

typedef struct {
    entry *items;
    size_t count;
} entry_list;

typedef struct {
    cell_kind kind;
    const entry *corpus, *route, *pattern; // corpus and pattern are NULL where the kind or route has none
    const sample *failure;                 // a run that was not ok; it disqualifies the cell
    const sample **kept;                   // the ok runs after the warm-up
    size_t kept_count;
    uint64_t instructions;       // of its latest run in which they were counted; otherwise 0
    const stage_sample **stages; // of those runs
    size_t stage_count;
} cell;

typedef struct {
    const json_t *machine;
    entry_list corpora, routes, patterns;
    cell *cells; // in the order of their first runs
    size_t cell_count;
    cell *controls; // the cells of the control kinds, which are not among the others
    size_t control_count;
} results;

bool results_load(workspace *space, const char *directory, results *self, cz_error *error);

// Gives the routes their words for labels.
void results_use_words(results *self);
// The same, with "ours: " before those that are no peer, so that none is taken for a paper's.
void results_mark_ours(arena *owner, results *self);

// These two return NULL for what the run did not hold.
const entry *entry_named(const entry_list *list, const char *name);
const cell *results_cell(const results *self, cell_kind kind, const entry *corpus, const entry *route,
                         const entry *pattern);

typedef enum {
    METRIC_WALL,      // ms per uncompressed MB
    METRIC_CPU,       // user and system ms per uncompressed MB
    METRIC_ELAPSED,   // ms
    METRIC_MEMORY,    // MB
    METRIC_RATIO,     // text bytes over the bytes that a compressor wrote
    METRIC_INSPECTED, // characters inspected, in percent of the text
    METRIC_BUSY,      // CPU time over elapsed time
    METRIC_END,
} metric;

double sample_value(const sample *run, metric measure, uint64_t text_bytes);
// Whether the cell exists, never failed, and has a run after its warm-up.
bool cell_is_measured(const cell *self);
// Adds the kept runs of a measured cell to `total`; adds nothing for any other, or for NULL.
void cell_summarise(const cell *self, metric measure, summary *total);
// The mean of the kept runs; 0 unless the cell is measured.
double cell_mean(const cell *self, metric measure);
// What the library said in the profile of this search, or NULL if there is none.
const search_facts *results_facts(const results *self, const entry *corpus, const entry *route,
                                  const entry *pattern);
uint64_t corpus_bytes(const entry *corpus);
const char *corpus_origin(arena *owner, const entry *corpus);
// True also of real text with planted lines.
bool corpus_is_generated(const entry *corpus);
// The size of the corpus in the format that the route reads; 0 if that is not recorded.
uint64_t corpus_input_bytes(const entry *corpus, const entry *route);
// A number that a route or a drawn pattern is described by, such as "threads" or "length"; 0 if it has none.
double entry_parameter(const entry *self, const char *name);
// The measured number of multiplexed byte-class streams.
uint64_t pattern_streams(const entry *pattern);
