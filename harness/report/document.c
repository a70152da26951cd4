#include "harness/report/document.h"

#include "harness/support/json.h"

typedef struct {
    const char *name, *unit;
    int decimals;
    bool per_megabyte;
} metric_style;

static const metric_style metrics[METRIC_END] = {
    [METRIC_WALL] = {"wall", "ms per uncompressed MB", 3, true},
    [METRIC_CPU] = {"cpu", "ms of CPU time per uncompressed MB", 3, true},
    [METRIC_ELAPSED] = {"elapsed", "ms", 2, false},
    [METRIC_MEMORY] = {"memory", "MB of peak resident memory", 1, false},
};

const char *metric_unit(metric measure) {
    return metrics[measure].unit;
}

int metric_decimals(metric measure) {
    return metrics[measure].decimals;
}

bool table_spec_parse(arena *owner, json_t *definition, table_spec *spec, cz_error *error) {
    *spec = (table_spec){.note = "", .pattern = ""};
    const char *what = text_format(owner, "table '%s'", json_text_or(definition, "name", ""));
    const char *cells = cell_kind_name(KIND_PROCESS), *measure = metrics[METRIC_WALL].name;
    json_t *routes = NULL, *baselines = NULL, *regexsets = NULL;
    int detail = 0;
    if (!json_fields(definition, what, error,
                     "{s:s s:s s:s s?s s?o s?o s?o s?s s?s s?s s?s s?s s?s s?o s?o s?b !}", "kind",
                     &spec->kind, "name", &spec->name, "title", &spec->title, "note", &spec->note, "routes",
                     &routes, "baselines", &baselines, "regexsets", &regexsets, "cells", &cells, "metric",
                     &measure, "pattern", &spec->pattern, "published", &spec->published, "plot", &spec->plot,
                     "plot_title", &spec->plot_title, "counterparts", &spec->counterparts, "columns",
                     &spec->columns, "detail", &detail) ||
        !json_strings(owner, routes, what, &spec->routes, error) ||
        !json_strings(owner, baselines, what, &spec->baselines, error) ||
        !json_strings(owner, regexsets, what, &spec->regexsets, error) ||
        !cell_kind_from_name(cells, &spec->cells, error)) {
        return false;
    }
    spec->detail = detail;
    while (spec->metric < METRIC_END && !text_equal(metrics[spec->metric].name, measure)) {
        spec->metric++;
    }
    if (spec->metric == METRIC_END || (spec->cells == KIND_COMPILE && metrics[spec->metric].per_megabyte)) {
        return error_set(error, ERROR_USAGE, "%s: %s cells have no metric '%s'", what, cells, measure);
    }
    return (text_is_name(spec->name) && (!spec->plot || text_is_name(spec->plot))) ||
           error_set(error, ERROR_USAGE, "%s: name and plot are made of letters, digits and \"._-\"", what);
}

bool table_spec_covers(const table_spec *spec, const entry *pattern) {
    const json_t *sets = pattern ? json_object_get(pattern->record, "regexsets") : NULL;
    bool covered = !pattern || !spec->regexsets.count;
    for (size_t index = 0; !covered && index < json_array_size(sets); index++) {
        const char *name = json_string_value(json_array_get(sets, index));
        covered = name && string_list_find(&spec->regexsets, name) < spec->regexsets.count;
    }
    return covered;
}

table *document_add_table(document *self, const table_spec *spec) {
    table *out = arena_new(self->memory, 1, sizeof *out);
    *out = (table){.owner = self->memory, .name = spec->name, .title = spec->title};
    table_add_note(out, spec->note ? spec->note : "");
    *APPEND(self->memory, self->sections, self->section_count) = (section){out, NULL, spec->detail};
    return out;
}

static const char *corpus_names(const document *self) {
    string_list names = {0};
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        const entry *corpus = &self->data->corpora.items[index];
        const bool generated = json_is_true(json_object_get(corpus->record, "generated"));
        string_list_add(self->memory, &names,
                        text_format(self->memory, "%s%s", corpus->name, generated ? " (generated)" : ""));
    }
    return string_list_join(self->memory, &names, ", ");
}

static const char *conditions(const document *self) {
    return text_format(self->memory, "%s Kernels: %s. Corpora: %s.",
                       json_text_or(json_object_get(self->data->machine, "suite"), "conditions", ""),
                       json_text_or(json_object_get(self->data->machine, "host"), "isa", "unknown"),
                       corpus_names(self));
}

plot *document_add_plot(document *self, const table_spec *spec, const char *script) {
    plot *figure = arena_new(self->memory, 1, sizeof *figure);
    *figure = (plot){.name = spec->plot,
                     .script = script,
                     .title = spec->plot_title ? spec->plot_title : spec->title,
                     .subtitle = conditions(self)};
    self->sections[self->section_count - 1].plot = spec->plot ? figure : NULL;
    return figure;
}

void document_note_conditions(const document *self, table *out) {
    table_add_note(out, conditions(self));
}

route_list document_routes(const document *self, const string_list *names, cell_kind kind) {
    const results *data = self->data;
    route_list found = {0};
    for (size_t index = 0; index < (names->count ? names->count : data->routes.count); index++) {
        const entry *route =
            names->count ? entry_named(&data->routes, names->items[index]) : &data->routes.items[index];
        size_t place = 0;
        while (place < data->cell_count &&
               (data->cells[place].route != route || data->cells[place].kind != kind)) {
            place++;
        }
        if (place < data->cell_count) {
            *APPEND(self->memory, found.items, found.count) = route;
        }
    }
    return found;
}

void table_add_cell(table *out, const cell *source, metric measure) {
    summary values = {0};
    cell_summarise(source, measure, &values);
    if (source && source->failure) {
        table_add(out, run_status_name(source->failure->status));
    } else {
        table_add_measure(out, &values, metric_decimals(measure));
    }
}
