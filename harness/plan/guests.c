// The routes that the command line or a user adds to a suite.
#include "harness/plan/planner.h"
#include "harness/plan/tool.h"
#include "harness/support/json.h"

static const route *route_named(planner *self, const char *name, cz_error *error) {
    return route_parse(&self->space->memory, name, json_object_get(self->catalogue, name), error);
}

static bool has_engine(planner *self, const char *name, const char *filter) {
    cz_error told_when_used;
    const route *way = route_named(self, name, &told_when_used);
    return way && way->takes_pattern && filter_matches(filter, route_engine(way), NULL);
}

// An engine that the suite lacks brings the catalogue's routes for it, or else one that is made up.
static bool sort_engine(planner *self, const char *filter, cz_error *error) {
    arena *memory = &self->space->memory;
    for (size_t index = 0; index < self->suite_routes.count; index++) {
        if (has_engine(self, self->suite_routes.items[index], filter)) {
            string_list_add(memory, &self->engine_filters, filter);
            return true;
        }
    }
    const size_t before = self->visitors.count;
    for (void *item = json_object_iter(self->catalogue); item;
         item = json_object_iter_next(self->catalogue, item)) {
        if (has_engine(self, json_object_iter_key(item), filter)) {
            string_list_add(memory, &self->visitors, json_object_iter_key(item));
        }
    }
    const char *made =
        self->visitors.count > before
            ? NULL
            : tool_for_engine(self->space, filter, self->choices->has_other_czgrep, self->catalogue);
    if (made) {
        string_list_add(memory, &self->visitors, made);
    }
    return self->visitors.count > before ||
           error_set(error, ERROR_USAGE,
                     "suite %s has no route with the engine '%s', and czgrep has no such engine",
                     self->plan->name, filter);
}

static bool sort_route(planner *self, const char *filter, cz_error *error) {
    arena *memory = &self->space->memory;
    bool is_known = false;
    for (size_t index = 0; index < self->suite_routes.count; index++) {
        if (filter_matches(filter, self->suite_routes.items[index], NULL)) {
            string_list_add(memory, &self->route_filters, filter);
            return true;
        }
    }
    for (size_t index = 0; index < self->choices->tools.count; index++) {
        is_known |= filter_matches(filter, tool_name(memory, self->choices->tools.items[index]), NULL);
    }
    if (json_object_get(self->catalogue, filter)) {
        string_list_add(memory, &self->visitors, filter);
        is_known = true;
    }
    return is_known || error_set(error, ERROR_USAGE, "suite %s has no route '%s'; see `czbench list`",
                                 self->plan->name, filter);
}

bool planner_sort_routes(planner *self, cz_error *error) {
    bool ok = true;
    for (size_t index = 0; ok && index < self->choices->routes.count; index++) {
        ok = sort_route(self, self->choices->routes.items[index], error);
    }
    for (size_t index = 0; ok && index < self->choices->engines.count; index++) {
        ok = sort_engine(self, self->choices->engines.items[index], error);
    }
    return ok;
}

static bool mentions(json_t *value, const char *name) {
    bool found = json_has_string(value, name);
    for (size_t index = 0; index < json_array_size(value); index++) {
        found = found || mentions(json_array_get(value, index), name);
    }
    for (void *item = json_object_iter(value); item; item = json_object_iter_next(value, item)) {
        found = found || mentions(json_object_iter_value(item), name);
    }
    return found;
}

void planner_find_strangers(planner *self, json_t *tables) {
    bool reproduces = false;
    for (size_t index = 0; index < json_array_size(tables); index++) {
        const json_t *next = json_array_get(tables, index);
        reproduces |=
            text_equal(json_text_or(next, "kind", ""), "groups") && json_object_get(next, "published");
    }
    for (size_t index = 0; reproduces && index < self->suite_routes.count; index++) {
        if (!mentions(tables, self->suite_routes.items[index])) {
            string_list_add(&self->space->memory, &self->plan->guests, self->suite_routes.items[index]);
        }
    }
}

// A guest joins every seat that is taken, or else those of the first group.
static bool seat_guest(planner *self, const route *guest) {
    bool any_taken = false;
    for (size_t index = 0; index < self->seat_count; index++) {
        any_taken |= self->seats[index].is_taken;
    }
    for (const seat *next = self->seats; guest && next < END_OF(self->seats, self->seat_count); next++) {
        // A pattern with flags or a list is another search than the guest would do.
        const bool is_command =
            next->model.pattern->flags.count || next->model.pattern->list.kind != LIST_NONE;
        if ((any_taken ? !next->is_taken : next->model.scope != self->seats->model.scope) ||
            (is_command && guest->takes_pattern && !template_uses(&guest->argv, "{flags}"))) {
            continue;
        }
        task own = next->model;
        own.route = planner_enlist_route(self, guest);
        own.pattern = guest->takes_pattern ? own.pattern : NULL;
        if (!plan_has_task(self->plan, own)) {
            *APPEND(&self->space->memory, self->plan->tasks, self->plan->task_count) = own;
        }
    }
    return guest != NULL;
}

static const route *enlisted(const plan *self, const char *name) {
    for (size_t index = 0; index < self->route_count; index++) {
        if (text_equal(self->routes[index]->name, name)) {
            return self->routes[index];
        }
    }
    return NULL;
}

static bool czgrep_reads(const plan *self, const char *format) {
    bool found = false;
    for (size_t index = 0; index < self->route_count; index++) {
        const route *next = self->routes[index];
        found = found || (!next->peer && next->takes_pattern && text_equal(next->format, format));
    }
    return found;
}

static bool add_tool(planner *self, const char *option, cz_error *error) {
    const plan_choices *choices = self->choices;
    route *tool = tool_parse(self->space, option, self->catalogue, error);
    if (!tool) {
        return false;
    }
    if (choices->czgrep_only && !route_runs_program(tool)) {
        return error_set(error, ERROR_USAGE,
                         "--tool %s: expected {program} in its command, which stands for each build",
                         tool->name);
    }
    // In a gate it is the program under test, and answers for its failures.
    tool->peer = !choices->czgrep_only;
    if (!self->seat_count) {
        return error_set(error, ERROR_USAGE, "--tool %s: this run times no search for it to join",
                         tool->name);
    }
    json_object_set(self->catalogue, tool->name, tool->definition);
    string_list_add(&self->space->memory, &self->plan->guests, tool->name);
    const bool is_chosen = choices->routes.count || choices->engines.count || choices->tables.count ||
                           choices->baseline || choices->czgrep_only;
    return (is_chosen || czgrep_reads(self->plan, tool->format) ||
            seat_guest(self, tool_opponent(self->space, tool->format, self->catalogue, error))) &&
           seat_guest(self, tool) &&
           (enlisted(self->plan, tool->name) ||
            error_set(error, ERROR_USAGE,
                      "--tool %s: every pattern of this run has flags, which a tool does not get",
                      tool->name));
}

static bool routes_meet(const planner *self) {
    const task *end = END_OF(self->plan->tasks, self->plan->task_count);
    arena *memory = &self->space->memory;
    for (const task *one = self->plan->tasks; one < end; one++) {
        for (const task *other = one + 1; other < end; other++) {
            if (one->route != other->route && one->kind == KIND_PROCESS && other->kind == KIND_PROCESS &&
                (one->pattern == other->pattern || !one->pattern || !other->pattern) &&
                text_equal(string_list_join(memory, &one->scope->sizes, ","),
                           string_list_join(memory, &other->scope->sizes, ","))) {
                return true;
            }
        }
    }
    return false;
}

// The tables that have a column or a curve for each route of a list get one for this route too.
static void add_columns(planner *self, const char *name) {
    static const char *const kinds[] = {"groups", "machines", "curves", "cells"};
    const route *guest = enlisted(self->plan, name);
    for (size_t index = 0; guest && index < json_array_size(self->plan->tables); index++) {
        const json_t *table = json_array_get(self->plan->tables, index);
        json_t *names = json_object_get(table, "routes");
        const char *first = json_string_value(json_array_get(names, 0));
        cz_error absent;
        const route *host = first ? route_named(self, first, &absent) : NULL;
        if (host && host->takes_pattern == guest->takes_pattern && !json_has_string(names, name) &&
            string_list_has(&(string_list){(const char **)kinds, COUNT_OF(kinds)},
                            json_text_or(table, "kind", ""))) {
            json_array_append_new(names, json_string(name));
        }
    }
}

static bool add_visitors(planner *self, cz_error *error) {
    const plan_choices *choices = self->choices;
    bool ok = true;
    // One of the suite's routes may have no cell among the chosen patterns.
    for (size_t index = 0; ok && !choices->czgrep_only && !self->engine_filters.count &&
                           !choices->tables.count && index < self->route_filters.count;
         index++) {
        const char *name = self->route_filters.items[index];
        ok = !json_object_get(self->catalogue, name) || enlisted(self->plan, name) ||
             seat_guest(self, route_named(self, name, error));
    }
    for (size_t index = 0; ok && index < self->visitors.count; index++) {
        string_list_add(&self->space->memory, &self->plan->guests, self->visitors.items[index]);
        ok = seat_guest(self, route_named(self, self->visitors.items[index], error));
    }
    for (size_t index = 0; ok && index < choices->tools.count; index++) {
        ok = add_tool(self, choices->tools.items[index], error);
    }
    return ok;
}

bool planner_add_guests(planner *self, cz_error *error) {
    const plan_choices *choices = self->choices;
    plan *out = self->plan;
    if (!add_visitors(self, error)) {
        return false;
    }
    out->baseline = choices->baseline;
    if (out->baseline && out->task_count) {
        const route *known = enlisted(out, out->baseline);
        if (!seat_guest(self, known ? known : route_named(self, out->baseline, error))) {
            return false;
        }
    }
    // Two routes that were chosen together are meant to be compared, even if the suite gives them other
    // cells.
    if (choices->routes.count && !choices->czgrep_only && out->route_count == 2 && !routes_meet(self)) {
        seat_guest(self, out->routes[0]);
        seat_guest(self, out->routes[1]);
    }
    if (out->baseline && out->guests.count) {
        add_columns(self, out->baseline);
    }
    for (size_t index = 0; index < out->guests.count; index++) {
        add_columns(self, out->guests.items[index]);
    }
    return true;
}
