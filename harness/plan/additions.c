// The patterns that the command line adds to a suite.
#include <string.h>

#include "harness/plan/planner.h"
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
        }
    }
    return ok;
}
