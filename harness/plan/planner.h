// The state of plan_load. plan.c reads the suite's groups, and additions.c what the command line adds to
// them.
#pragma once

#include "harness/plan/plan.h"

// A pattern that a group of timed cells searches for, whether or not any of the group's routes was chosen.
typedef struct {
    task model;
    bool is_taken;
} seat;

typedef struct {
    workspace *space;
    const plan_choices *choices;
    json_t *catalogue;
    const char *path; // of the suite
    string_list used_filters;
    string_list pattern_filters; // the values of --pattern that some regex set has
    regexset typed;              // and the others
    seat *seats;
    size_t seat_count;
    plan *plan;
} planner;

// Whether a filter names something; `text` is a second, literal name, or NULL.
bool filter_matches(const char *filter, const char *name, const char *text);
// The plan's route of that name, which is `candidate` if it is new.
const route *planner_enlist_route(planner *self, const route *candidate);
bool plan_has_task(const plan *self, task wanted);

// Fills in `pattern_filters` and `typed`, before the groups are read.
bool planner_sort_patterns(planner *self, const json_t *groups, cz_error *error);
// After them: adds the rivals of --tool, and the routes that --route names and the suite does not compare.
bool planner_add_guests(planner *self, cz_error *error);
