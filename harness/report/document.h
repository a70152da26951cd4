// A report under construction, and the builders that add to it: one for each kind of table.
#pragma once

#include "harness/plan/table_spec.h"
#include "harness/report/plot.h"
#include "harness/report/table.h"

// Which numbers of multiplexed streams put patterns into one row.
typedef enum { BY_BYTE_STREAMS, BY_CHAR_STREAMS, BY_BOTH, GROUPING_END } grouping;

typedef struct {
    table *table;
    plot *plot; // may be NULL
    bool detail;
    bool opens;         // its plot stands at the top, with the answer
    const char *markup; // HTML that the page has before the table; may be NULL
} section;

// One comparison of an answer.
typedef struct {
    const char *sentence; // for people, in the routes' words; may be NULL
    const char *figures;  // with the routes' names, in a form that scripts read; may be NULL
} answer_line;

typedef struct {
    arena *memory;
    const results *data;
    section *sections;
    size_t section_count;
    const char *title, *introduction;
    string_list warnings, troubles;
    bool in_words;       // it is for people alone, so its headings need not stay as programs know them
    const char *busy;    // says that the machine was; otherwise NULL
    answer_line *answer; // what it comes to
    size_t answer_count;
    const char *answer_key; // how to read those lines; may be NULL
} document;

void document_add_answer(document *self, const char *sentence, const char *figures);
// Gives each table and figure of a run on a busy machine a note, since they are copied without their report.
void document_mark_busy(document *self);
// Filters and failures can leave a table or a figure without data.
void document_drop_empty(document *self);

// Adds a section whose table has this name, title and note. A table without cells is left out.
table *document_add_table(document *self, const table_heading *heading);
// Gives the latest section the spec's figure. Without one in the spec, the plot is made and not drawn.
plot *document_add_plot(document *self, const table_spec *spec, const char *script);
// States under the table what was measured: the suite's conditions and the spec's corpora.
void document_note_conditions(const document *self, const table_spec *spec, table *out);
// Whether a table is about this corpus: the spec names it, with or without a size. If it names none of the
// run's, then all that were searched. It is about prefixes if it names their sizes, and otherwise about whole
// corpora. True for NULL.
bool document_covers(const document *self, const table_spec *spec, const entry *corpus);
// Whether the spec covers the cell's pattern and corpus.
bool document_covers_cell(const document *self, const table_spec *spec, const cell *source);

// The named routes that have cells of this kind; for no names, all that do.
typedef struct {
    const entry **items;
    size_t count;
} route_list;
route_list document_routes(const document *self, const string_list *names, cell_kind kind);
const char *route_list_labels(arena *owner, const route_list *routes);
// The label of one route, or "the best of" several.
const char *route_list_name(arena *owner, const route_list *routes);

// What the profiles counted, what that leaves out, and why nothing better was had.
const char *counters_note(arena *owner, const results *data);

// A cell's mean and deviation, or else its status.
void table_add_cell(table *out, const cell *source, metric measure);

// A group is named by its numbers of streams: "7", or with BY_BOTH "2/7".
const char *group_of(arena *owner, const table_spec *spec, const entry *pattern);
grouping grouping_of(const table_spec *spec);
// In the order of the numbers in their names.
void groups_sort(string_list *groups);
// The groups of the cells that the spec covers in these routes, and if there are any, those of `figures`,
// which may be NULL. They are sorted.
string_list document_groups(const document *self, const table_spec *spec, const route_list *routes,
                            cell_kind kind, const json_t *figures);
const char *group_axis_label(grouping by);
void table_add_group_columns(table *out, grouping by);
void table_add_group(table *out, grouping by, const char *group);

// The paper's table that the spec names, or NULL.
const json_t *published_table(const document *self, const table_spec *spec);
// The group that each of its rows begins with.
string_list published_groups(arena *owner, const json_t *figures, grouping by);
// Its entry in the named column of the group's row, or NULL.
const char *published_entry(arena *owner, const json_t *figures, grouping by, const char *group,
                            const char *column);
const char *published_note(const document *self, const json_t *figures);
// Adds the paper's table, if the spec names one, as a section of its own.
void add_published_section(document *self, const table_spec *spec);

void build_groups(document *self, const table_spec *spec);
void build_cells(document *self, const table_spec *spec);
void build_speedups(document *self, const table_spec *spec);
void build_ratios(document *self, const table_spec *spec);
void build_stages(document *self, const table_spec *spec);
void build_stage_groups(document *self, const table_spec *spec);
void build_stage_costs(document *self, const table_spec *spec);
void build_best(document *self, const table_spec *spec);
void build_blocks(document *self, const table_spec *spec);
void build_skips(document *self, const table_spec *spec);
void build_compression(document *self, const table_spec *spec);
void build_cost_model(document *self, const table_spec *spec);
void build_codecs(document *self, const table_spec *spec);
void build_curves(document *self, const table_spec *spec);
void build_operations(document *self, const table_spec *spec);
void build_savings(document *self, const table_spec *spec);
void build_ranges(document *self, const table_spec *spec);
void build_amdahl(document *self, const table_spec *spec);
void build_gains(document *self, const table_spec *spec);
void build_ladder(document *self, const table_spec *spec);
void build_matches(document *self, const table_spec *spec);
// The sections of every report: statuses, machine, corpora, routes and patterns.
void build_inventory(document *self);
