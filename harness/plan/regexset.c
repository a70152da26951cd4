#include "harness/plan/regexset.h"

#include <string.h>

#include "harness/support/json.h"

static bool parse_pattern(arena *owner, json_t *definition, size_t number, pattern *self, cz_error *error) {
    const char *what = text_format(owner, "pattern %zu", number);
    json_t *dialects = NULL, *published = NULL;
    self->definition = definition;
    if (!json_fields(definition, what, error, "{s:s s:s s?o s?o !}", "id", &self->id, "text", &self->text,
                     "dialects", &dialects, "published", &published)) {
        return false;
    }
    if (!text_is_name(self->id)) {
        return error_set(error, ERROR_USAGE, "%s: an id is made of letters, digits and \"._-\"", what);
    }
    bool spelled = !dialects || json_is_object(dialects);
    for (void *entry = json_object_iter(dialects); entry; entry = json_object_iter_next(dialects, entry)) {
        spelled = spelled && json_is_string(json_object_iter_value(entry));
    }
    return spelled || error_set(error, ERROR_USAGE, "%s: dialects: expected an object of strings", what);
}

bool regexset_load(workspace *space, const char *name_or_path, regexset *set, cz_error *error) {
    const char *path = workspace_find(space, "regexsets", "regex set", name_or_path, error);
    json_t *root = path ? workspace_load(space, path, error) : NULL;
    if (!root) {
        return false;
    }
    *set = (regexset){.title = ""};
    json_t *patterns = NULL;
    const char *source = NULL;
    bool ok = json_fields(root, "regex set", error, "{s?s s?s s:o !}", "title", &set->title, "source",
                          &source, "patterns", &patterns);
    set->count = json_array_size(patterns);
    set->patterns = arena_new(&space->memory, set->count, sizeof *set->patterns);
    ok = ok && (set->count || error_set(error, ERROR_USAGE, "patterns: expected an array of one or more"));
    for (size_t index = 0; ok && index < set->count; index++) {
        ok = parse_pattern(&space->memory, json_array_get(patterns, index), index + 1, &set->patterns[index],
                           error);
    }
    return ok || error_blame(error, path);
}

bool pattern_measure(pattern *self, cz_error *error) {
    const regex_source source = {self->text, strlen(self->text)};
    const search_options defaults = {0};
    cz_error cause;
    search *parsed = search_new(&source, 1, &defaults, &cause);
    if (!parsed) {
        return error_set(error, ERROR_USAGE, "pattern '%s': %s", self->id, cause.message);
    }
    self->classes = search_class_counts(parsed);
    search_free(parsed);
    return true;
}

const char *pattern_spelling(const pattern *self, const char *dialect) {
    return json_text_or(json_object_get(self->definition, "dialects"), dialect, self->text);
}
