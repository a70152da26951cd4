#include "harness/plan/quick.h"

#include <fnmatch.h>

#include "harness/support/corpus_name.h"
#include "harness/support/json.h"

static bool is_listed(const string_list *wildcards, const char *name) {
    bool found = false;
    for (size_t index = 0; name && index < wildcards->count; index++) {
        found = found || fnmatch(wildcards->items[index], name, 0) == 0;
    }
    return found;
}

// Keeps the strings of the array that are listed, or with `key` the objects whose member is.
static void keep_listed(json_t *array, const char *key, const string_list *wildcards) {
    for (size_t index = json_array_size(array); index-- > 0;) {
        const json_t *item = json_array_get(array, index);
        if (!is_listed(wildcards, json_string_value(key ? json_object_get(item, key) : item))) {
            json_array_remove(array, index);
        }
    }
}

static void cut_corpora(arena *owner, json_t *names, const char *size) {
    for (size_t index = 0; index < json_array_size(names); index++) {
        const char *name = json_string_value(json_array_get(names, index));
        if (name) {
            json_array_set_new(names, index,
                               json_string(text_format(owner, "%s:%s", corpus_stem(owner, name), size)));
        }
    }
}

static void narrow_groups(json_t *groups, const string_list *routes) {
    for (size_t index = json_array_size(groups); index-- > 0;) {
        json_t *group = json_array_get(groups, index);
        const bool is_timed = text_equal(json_text_or(group, "kind", "process"), "process");
        keep_listed(json_object_get(group, "routes"), NULL, routes);
        if (is_timed) {
            json_object_del(group, "runs");
            json_object_del(group, "fewer_runs");
        }
        if (!json_array_size(json_object_get(group, "routes")) ||
            (!is_timed && json_is_true(json_object_get(group, "extra")))) {
            json_array_remove(groups, index);
        }
    }
}

bool quick_narrow(workspace *space, const plan_choices *choices, const string_list *guests, json_t *suite,
                  bool *narrowed, cz_error *error) {
    static const char *const corpus_lists[] = {"corpora", "fallback_corpora", "unsearched_corpora"};
    arena *memory = &space->memory;
    const char *path = text_format(memory, "%s/suites/quick.json", space->data), *size = NULL;
    const char *name = json_text_or(suite, "name", "");
    const json_t *all = workspace_load(space, path, error);
    json_t *part = json_object_get(all, name), *route_names = NULL, *table_names = NULL;
    *narrowed = part != NULL;
    if (!part) {
        return all != NULL;
    }
    string_list routes = {0}, tables = {0};
    if (!json_fields(part, name, error, "{s:s s:o s:o !}", "size", &size, "routes", &route_names, "tables",
                     &table_names) ||
        !json_strings(memory, route_names, "routes", &routes, error) ||
        !json_strings(memory, table_names, "tables", &tables, error)) {
        return error_blame(error, path);
    }
    for (size_t index = 0; index < COUNT_OF(corpus_lists); index++) {
        cut_corpora(memory, json_object_get(suite, corpus_lists[index]), size);
    }
    if (!choices->routes.count && !choices->engines.count && !choices->kinds.count &&
        !choices->tables.count) {
        string_list_add_all(memory, &routes, guests);
        narrow_groups(json_object_get(suite, "cells"), &routes);
        keep_listed(json_object_get(suite, "tables"), "name", &tables);
    }
    return true;
}
