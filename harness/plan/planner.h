// The state of plan_load. plan.c reads the suite's groups, table_choice.c narrows them to some tables, and
// additions.c and guests.c bring the patterns and routes that the command line adds.
#pragma once

#include "harness/plan/plan.h"
#include "harness/plan/table_spec.h"

// A pattern that a group of timed cells searches for, whether or not any of the group's routes was chosen.
typedef struct {
    task model;
    bool is_taken;
} seat;

typedef struct {
    workspace *space;
    const plan_choices *choices;
    json_t *catalogue;
    const char *path;         // of the suite
    string_list suite_routes; // those of all its groups
    // The values of --route and --engine that choose among those, and the routes that the others bring.
    string_list route_filters, engine_filters, visitors;
    string_list pattern_filters; // the values of --pattern that some regex set has
    regexset typed;              // and the others
    table_spec *tables;          // chosen by --table, with one for each step
    size_t table_count;
    seat *seats;
    size_t seat_count;
    plan *plan;
} planner;

// Whether a filter names something; `text` is a second, literal name, or NULL.
bool filter_matches(const char *filter, const char *name, const char *text);
// True if there is no filter.
bool filters_pass(const string_list *filters, const char *name, const char *text);
// The plan's route of that name, which is `candidate` if it is new.
const route *planner_enlist_route(planner *self, const route *candidate);
bool plan_has_task(const plan *self, task wanted);

// Before the groups are read, these three sort the values of --pattern, of --route and --engine, and of
// --table.
bool planner_sort_patterns(planner *self, const json_t *groups, cz_error *error);
bool planner_sort_routes(planner *self, cz_error *error);
bool planner_choose_tables(planner *self, cz_error *error);

// What a chosen table needs of a group. NULL stands for no choice, and needs all.
bool table_needs_route(arena *owner, const table_spec *table, cell_kind kind, const char *name);
bool table_needs_pattern(const table_spec *table, const pattern *candidate, const string_list *sets);
// The part of the scope that it needs, or NULL.
const corpus_scope *table_narrow_scope(arena *owner, const table_spec *table, const corpus_scope *scope);

// Notes the routes that stand in a suite with published tables, and in none of its tables.
void planner_find_strangers(planner *self, json_t *tables);
// After the groups: seats the tools, the visitors and the baseline, and gives the guests their columns.
bool planner_add_guests(planner *self, cz_error *error);
