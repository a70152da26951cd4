#include "harness/compare/run_set.h"

#include <math.h>
#include <string.h>

#include "harness/report/report.h"
#include "harness/results/likeness.h"
#include "harness/results/noise.h"
#include "harness/results/troubles.h"
#include "harness/support/json.h"

// As few of the last names of each path as tell them apart.
static string_list labels_for(arena *owner, const string_list *directories) {
    enum { MOST_NAMES = 3 };
    string_list labels = {0};
    for (size_t names = 1; labels.count < directories->count; names++) {
        labels = (string_list){0};
        for (size_t index = 0; index < directories->count; index++) {
            const char *path = directories->items[index];
            const char *label = names <= MOST_NAMES
                                    ? path_tail(owner, path, names)
                                    : text_format(owner, "%zu: %s", index + 1, path_tail(owner, path, 1));
            if (string_list_find(&labels, label) == labels.count) {
                string_list_add(owner, &labels, label);
            }
        }
    }
    return labels;
}

bool run_set_load(workspace *space, const string_list *directories, run_set *self, cz_error *error) {
    const string_list labels = labels_for(&space->memory, directories);
    *self = (run_set){arena_new(&space->memory, labels.count, sizeof *self->items), labels.count};
    for (size_t index = 0; index < labels.count; index++) {
        self->items[index].label = labels.items[index];
        if (!results_load(space, directories->items[index], &self->items[index].data, error)) {
            return false;
        }
    }
    return true;
}

document run_set_document(arena *owner, const run_set *self, const char *title, uint32_t aspects) {
    const named_run *first = self->items;
    const char *suite = json_text_or(json_object_get(first->data.machine, "suite"), "name", "");
    document out = {
        .memory = owner, .data = &first->data, .title = text_format(owner, "%s: suite %s", title, suite)};
    for (const named_run *run = first; run < first + self->count; run++) {
        const char *busy = load_warning(owner, run->data.machine);
        out.busy = busy && !out.busy ? text_format(owner, "%s: %s", run->label, busy) : out.busy;
        const string_list own = report_warnings(owner, &run->data);
        for (size_t index = 0; index < own.count; index++) {
            string_list_add(owner, &out.warnings, text_format(owner, "%s: %s", run->label, own.items[index]));
        }
        const string_list troubles = troubles_describe(owner, &run->data);
        for (size_t index = 0; index < troubles.count; index++) {
            string_list_add(owner, &out.troubles,
                            text_format(owner, "%s: %s", run->label, troubles.items[index]));
        }
        const string_list differences =
            machine_differences(owner, run->data.machine, first->data.machine, aspects);
        for (size_t index = 0; index < differences.count; index++) {
            string_list_add(owner, &out.warnings,
                            text_format(owner, "%s differs from %s in %s.", run->label, first->label,
                                        differences.items[index]));
        }
    }
    return out;
}

void run_set_add_inventory(document *out, const run_set *self) {
    static const struct {
        const char *heading, *part, *field;
    } columns[] = {{"CPU", "host", "cpu"},
                   {"Kernels", "host", "isa"},
                   {"Commit", "build", "commit"},
                   {"Started", NULL, "started"}};
    table *runs = document_add_table(out, &(table_heading){.name = "runs", .title = "The runs"});
    table_add_column(runs, COLUMN_TEXT, "Run");
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(runs, COLUMN_TEXT, columns[index].heading);
    }
    for (const named_run *run = self->items; run < END_OF(self->items, self->count); run++) {
        table_add(runs, run->label);
        for (size_t index = 0; index < COUNT_OF(columns); index++) {
            const json_t *machine = run->data.machine;
            table_add(runs, json_text_or(columns[index].part ? json_object_get(machine, columns[index].part)
                                                             : machine,
                                         columns[index].field, NO_VALUE));
        }
    }
}

const cell *cell_in(const results *other, const cell *source) {
    const entry *corpus = source->corpus ? entry_named(&other->corpora, source->corpus->name) : NULL;
    const entry *pattern = source->pattern ? entry_named(&other->patterns, source->pattern->name) : NULL;
    if (!corpus || !cell_is_measured(source) ||
        (source->pattern && !(pattern && text_equal(pattern->label, source->pattern->label)))) {
        return NULL;
    }
    const cell *found =
        results_cell(other, source->kind, corpus, entry_named(&other->routes, source->route->name), pattern);
    return cell_is_measured(found) ? found : NULL;
}

bool run_set_shares(const run_set *self, const cell *source) {
    bool shared = true;
    for (size_t index = 0; shared && index < self->count; index++) {
        shared = cell_in(&self->items[index].data, source) != NULL;
    }
    return shared;
}

summary cell_logarithms(const cell *source) {
    summary values = {0};
    for (size_t index = 0; index < source->kept_count; index++) {
        summary_add(&values,
                    log(sample_value(source->kept[index], METRIC_WALL, corpus_bytes(source->corpus))));
    }
    return values;
}

const char *route_caption(arena *owner, const results *data, const entry *route) {
    for (const entry *other = data->routes.items; other < END_OF(data->routes.items, data->routes.count);
         other++) {
        if (other != route && text_equal(other->label, route->label)) {
            return text_format(owner, "%s (%s)", route->label, route->name);
        }
    }
    return route->label;
}
