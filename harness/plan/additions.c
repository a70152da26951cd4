// The patterns and routes that the command line adds to a suite.
#include <string.h>

#include "harness/plan/planner.h"
#include "harness/plan/tool.h"
#include "harness/support/json.h"

static bool mark_known(planner *self, const char *set_name, bool *known, cz_error *error) {
    const string_list *filters = &self->choices->patterns;
    regexset set;
    if (!regexset_load(self->space, set_name, &set, error)) {
        return false;
    }
    for (const pattern *next = set.patterns; next < END_OF(set.patterns, set.count); next++) {
        for (size_t index = 0; index < filters->count; index++) {
            // `*` is a wildcard for a suite's own ids, and far more likely a regex beside a plain list.
            known[index] |= next->is_numbered ? text_equal(filters->items[index], next->id) ||
                                                    text_equal(filters->items[index], next->text)
                                              : filter_matches(filters->items[index], next->id, next->text);
        }
    }
    return true;
}

bool planner_sort_patterns(planner *self, const json_t *groups, cz_error *error) {
    arena *memory = &self->space->memory;
    const string_list *filters = &self->choices->patterns;
    string_list sets = self->choices->regexsets;
    bool *known = arena_new(memory, filters->count + 1, sizeof *known), ok = true;
    for (size_t index = 0; ok && !self->choices->regexsets.count && index < json_array_size(groups);
         index++) {
        ok = json_strings(memory, json_object_get(json_array_get(groups, index), "regexsets"), "regexsets",
                          &sets, error);
    }
    for (size_t index = 0; ok && filters->count && index < sets.count; index++) {
        ok = mark_known(self, sets.items[index], known, error);
    }
    for (size_t index = 0; ok && index < filters->count; index++) {
        const char *text = filters->items[index];
        if (known[index]) {
            string_list_add(memory, &self->pattern_filters, text);
        } else if (!text_is_utf8(text) || strchr(text, '\n')) {
            ok = error_set(error, ERROR_USAGE,
                           "--pattern takes one line of UTF-8; several patterns need several options");
        } else {
            regexset_add(self->space, text_format(memory, "pattern-%zu", self->typed.count + 1), text,
                         &self->typed);
            fprintf(stderr, "Adding the pattern '%s', which %s does not have\n",
                    text_first_line(memory, text),
                    self->choices->regexsets.count ? "the regex set"
                                                   : text_format(memory, "suite %s", self->plan->name));
        }
    }
    return ok;
}

// Puts the task after the others of its seat, so that they run side by side.
static void add_beside(planner *self, task next) {
    plan *out = self->plan;
    if (plan_has_task(out, next)) {
        return;
    }
    size_t place = out->task_count;
    for (size_t index = 0; index < out->task_count; index++) {
        place = out->tasks[index].pattern == next.pattern && out->tasks[index].scope == next.scope ? index + 1
                                                                                                   : place;
    }
    *APPEND(&self->space->memory, out->tasks, out->task_count) = next;
    memmove(&out->tasks[place + 1], &out->tasks[place], (out->task_count - 1 - place) * sizeof next);
    out->tasks[place] = next;
}

// A guest joins every seat that is taken, or else those of the first group.
static bool seat_guest(planner *self, const route *guest) {
    bool any_taken = false;
    for (size_t index = 0; index < self->seat_count; index++) {
        any_taken |= self->seats[index].is_taken;
    }
    for (const seat *next = self->seats; guest && next < END_OF(self->seats, self->seat_count); next++) {
        if (any_taken ? next->is_taken : next->model.scope == self->seats->model.scope) {
            task own = next->model;
            own.route = planner_enlist_route(self, guest);
            own.pattern = guest->takes_pattern ? own.pattern : NULL;
            add_beside(self, own);
        }
    }
    return guest != NULL;
}

static void note_used(planner *self, const char *name) {
    const string_list *filters = &self->choices->routes;
    for (size_t index = 0; index < filters->count; index++) {
        if (filter_matches(filters->items[index], name, NULL)) {
            string_list_add(&self->space->memory, &self->used_filters, filters->items[index]);
        }
    }
}

static bool has_route(const plan *self, const char *name) {
    bool found = false;
    for (size_t index = 0; index < self->route_count; index++) {
        found = found || text_equal(self->routes[index]->name, name);
    }
    return found;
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
    const route *tool = tool_parse(self->space, option, self->catalogue, error);
    if (!tool) {
        return false;
    }
    if (!self->seat_count) {
        return error_set(error, ERROR_USAGE, "--tool %s: this run times no search for it to join",
                         tool->name);
    }
    json_object_set(self->catalogue, tool->name, tool->definition);
    note_used(self, tool->name);
    const bool is_chosen = self->choices->routes.count || self->choices->engines.count;
    return (is_chosen || czgrep_reads(self->plan, tool->format) ||
            seat_guest(self, tool_opponent(self->space, tool->format, self->catalogue, error))) &&
           seat_guest(self, tool);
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

bool planner_add_guests(planner *self, cz_error *error) {
    const plan_choices *choices = self->choices;
    bool ok = true;
    for (size_t index = 0; ok && !choices->czgrep_only && self->seat_count && index < choices->routes.count;
         index++) {
        const char *name = choices->routes.items[index];
        json_t *definition = json_object_get(self->catalogue, name);
        if (definition && !choices->engines.count && !has_route(self->plan, name)) {
            note_used(self, name);
            ok = seat_guest(self, route_parse(&self->space->memory, name, definition, error));
        }
    }
    for (size_t index = 0; ok && index < choices->tools.count; index++) {
        ok = add_tool(self, choices->tools.items[index], error);
    }
    // Two routes that were chosen together are meant to be compared, even if the suite gives them other
    // cells.
    if (ok && choices->routes.count && !choices->czgrep_only && self->plan->route_count == 2 &&
        !routes_meet(self)) {
        seat_guest(self, self->plan->routes[0]);
        seat_guest(self, self->plan->routes[1]);
    }
    return ok;
}
