// A suite, checked and narrowed to what the command line asks for.
#pragma once

#include "harness/plan/regexset.h"
#include "harness/plan/route.h"
#include "harness/results/rows.h"

enum { MOST_RUNS = 10000, LONGEST_TIMEOUT_SECONDS = 86400 };

// Empty lists and zeros leave the suite as it is.
typedef struct {
    string_list routes;    // names or shell wildcards
    string_list engines;   // likewise
    string_list patterns;  // ids, wildcards over ids, or whole texts, which may be new
    string_list regexsets; // in place of the suite's
    string_list kinds;
    string_list tools;    // NAME=COMMAND
    string_list tables;   // names of tables or their figures, or wildcards
    const char *baseline; // a route's name, or NULL
    bool quick;           // see quick.h
    uint32_t runs, timeout_seconds;
    bool no_extras;        // leaves out the groups of cells that are marked as extra
    bool has_other_czgrep; // which may have engines that czbench's own library lacks
    bool czgrep_only;      // leaves out other programs; with tools, leaves only those
} plan_choices;

// The corpora that a group of cells runs on.
typedef struct {
    string_list corpora; // if the run has any of these, only those
    string_list sizes;   // if there are any, prefixes of these sizes in place of the whole
} corpus_scope;

// A cell, before a corpus is chosen.
typedef struct {
    cell_kind kind;
    const route *route;
    const pattern *pattern; // NULL when the route takes none
    uint32_t runs;          // at most the plan's; the first of several is a warm-up
    const corpus_scope *scope;
} task;

typedef struct {
    const char *name, *title, *conditions;
    string_list corpora, fallback_corpora, options;
    string_list unsearched_corpora; // beside `corpora`, for the routes that take no pattern
    uint32_t runs, timeout_seconds;
    uint32_t further_seconds; // for more rounds while the answer is in doubt
    uint32_t shortest_line;   // shorter lines of a corpus are joined; 0 leaves them
    bool is_quick;            // its corpora were cut short by --quick
    const route *oracle;
    const char *baseline;     // of the whole answer; NULL leaves that to the tables
    string_list guests;       // routes that the suite's tables did not know
    string_list tables_found; // the values of --table that name one of its tables
    const route **routes;
    size_t route_count;
    pattern **patterns;
    size_t pattern_count;
    task *tasks;
    size_t task_count;
    json_t *tables;    // what `report` is to make
    json_t *published; // the papers' figures that those tables name
} plan;

// The plan has no task only if the suite lacks every table that was chosen.
bool plan_load(workspace *space, const char *name_or_path, const plan_choices *choices, plan *self,
               cz_error *error);
bool plan_has_kind(const plan *self, cell_kind kind);
