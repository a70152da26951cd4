// A report under construction, and the builders that add to it: one for each kind of table.
#pragma once

#include "harness/report/plot.h"
#include "harness/report/table.h"
#include "harness/results/results.h"

// The bits of a byte bound the number of multiplexed byte-class streams.
enum { MOST_STREAMS = 8 };

// One entry of a suite's "tables". docs/measuring.md says which fields each kind reads.
typedef struct {
    const char *kind, *name, *title, *note;
    string_list routes, baselines, regexsets;
    cell_kind cells;
    metric metric;
    const char *pattern;
    const char *published;
    const char *plot, *plot_title; // `plot` is NULL for no figure
    json_t *counterparts, *columns;
    bool detail; // too long for report.md, which links to it
} table_spec;

typedef struct {
    table *table;
    plot *plot; // may be NULL
    bool detail;
} section;

typedef struct {
    arena *memory;
    const results *data;
    section *sections;
    size_t section_count;
} document;

bool table_spec_parse(arena *owner, json_t *definition, table_spec *spec, cz_error *error);

// Whether the pattern is in one of the spec's regex sets. True if it names none, and for NULL.
bool table_spec_covers(const table_spec *spec, const entry *pattern);

// Adds a section whose table has the spec's name, title and note. A table without cells is left out.
table *document_add_table(document *self, const table_spec *spec);
// Gives the latest section the spec's figure. Without one in the spec, the plot is made and not drawn.
plot *document_add_plot(document *self, const table_spec *spec, const char *script);
// States under the table what was measured: the suite's conditions and the corpora.
void document_note_conditions(const document *self, table *out);

// The named routes that have cells of this kind; for no names, all that do.
typedef struct {
    const entry **items;
    size_t count;
} route_list;
route_list document_routes(const document *self, const string_list *names, cell_kind kind);

const char *metric_unit(metric measure);
int metric_decimals(metric measure);
// A cell's mean and deviation, or else its status.
void table_add_cell(table *out, const cell *source, metric measure);

// The paper's table that the spec names, or NULL.
const json_t *published_table(const document *self, const table_spec *spec);
// Its entry in the named column of the row that begins with `key`, or NULL.
const char *published_entry(const json_t *figures, const char *key, const char *column);
const char *published_note(const document *self, const json_t *figures);
// Adds the paper's table, if the spec names one, as a section of its own.
void add_published_section(document *self, const table_spec *spec);

void build_groups(document *self, const table_spec *spec);
void build_cells(document *self, const table_spec *spec);
void build_speedups(document *self, const table_spec *spec);
void build_ratios(document *self, const table_spec *spec);
void build_stages(document *self, const table_spec *spec);
void build_stage_groups(document *self, const table_spec *spec);
// The sections of every report: statuses, machine, corpora, routes and patterns.
void build_inventory(document *self);
