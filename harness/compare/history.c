#include "harness/compare/history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/compare/run_set.h"
#include "harness/report/publish.h"
#include "harness/results/likeness.h"
#include "harness/support/json.h"

static int compare_starts(const void *left, const void *right) {
    const named_run *one = left, *other = right;
    const int order = strcmp(json_text_or(one->data.machine, "started", ""),
                             json_text_or(other->data.machine, "started", ""));
    return order ? order : strcmp(one->label, other->label);
}

static void add_route(const run_set *runs, const entry *route, table *out, plot *figure) {
    const results *first = &runs->items[0].data;
    const char *caption = route_caption(out->owner, first, route);
    for (size_t place = 0; place < runs->count; place++) {
        const named_run *run = &runs->items[place];
        summary means = {0}, variances = {0};
        for (const cell *next = first->cells; next < END_OF(first->cells, first->cell_count); next++) {
            if (next->kind == KIND_PROCESS && next->route == route && run_set_shares(runs, next)) {
                const summary own = cell_logarithms(cell_in(&run->data, next));
                summary_add(&means, own.mean);
                summary_add(&variances, pow(summary_deviation(&own), 2) / (double)own.count);
            }
        }
        if (!means.count) {
            return;
        }
        const double value = exp(means.mean), noise = value * sqrt(variances.mean / (double)means.count);
        const char *commit = json_text_or(json_object_get(run->data.machine, "build"), "commit", "");
        table_add(out, caption);
        table_add(out, run->label);
        table_add_count(out, means.count);
        table_add_quotient(out, value, 1, 3);
        table_add_quotient(out, noise, 1, 3);
        plot_add(out->owner, figure, "",
                 text_format(out->owner, "%zu: %.10s %.8s", place + 1,
                             json_text_or(run->data.machine, "started", ""), commit),
                 caption, value, noise);
    }
}

bool history_write(workspace *space, const string_list *directories, const char *out, cz_error *error) {
    static const table_column columns[] = {{COLUMN_TEXT, "Route"},
                                           {COLUMN_TEXT, "Run"},
                                           {COLUMN_NUMBER, "Cells"},
                                           {COLUMN_NUMBER, "ms/MB"},
                                           {COLUMN_NUMBER, "standard error"}};
    const table_spec spec = {
        .heading = {.name = "history", .title = "Time of each route, run by run", .plot = "history"}};
    run_set runs;
    if (!run_set_load(space, directories, &runs, error)) {
        return false;
    }
    qsort(runs.items, runs.count, sizeof *runs.items, compare_starts);
    document self = run_set_document(&space->memory, &runs, "History", ASPECT_HARDWARE | ASPECT_INPUTS);
    self.introduction =
        "Geometric means over the cells that every run measured. The runs were not interleaved, so a busy "
        "machine looks like a slow build; `czbench ab` tells them apart.";
    table *series = document_add_table(&self, &spec.heading);
    plot *figure = document_add_plot(&self, &spec, "history");
    figure->group_label = "run: date and commit";
    figure->value_label = "ms per uncompressed MB (geometric mean ± s.e.)";
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(series, columns[index].type, columns[index].heading);
    }
    for (size_t index = 0; index < self.data->routes.count; index++) {
        add_route(&runs, &self.data->routes.items[index], series, figure);
    }
    run_set_add_inventory(&self, &runs);
    return series->cell_count
               ? document_publish(space, &self, out, error)
               : error_set(error, ERROR_USAGE,
                           "these runs share no timed cell: the same corpus, route and pattern");
}
