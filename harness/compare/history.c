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

// The commit, or for a program that czbench was not told about, the start of its checksum.
static const char *run_name(arena *owner, const run_set *runs, size_t place) {
    const json_t *machine = runs->items[place].data.machine, *build = json_object_get(machine, "build");
    const char *commit = json_text_or(build, "commit", "");
    return text_format(owner, "%zu: %.10s %s%.8s", place + 1, json_text_or(machine, "started", ""),
                       text_equal(commit, "unknown") ? "program " : "",
                       text_equal(commit, "unknown") ? json_text_or(build, "czgrep_sha256", "") : commit);
}

// 0 unless the run has the same cell, and counted its instructions.
static double instructions_in(const results *data, const cell *source) {
    const cell *found =
        results_cell(data, KIND_PROCESS, entry_named(&data->corpora, source->corpus->name),
                     entry_named(&data->routes, source->route->name),
                     source->pattern ? entry_named(&data->patterns, source->pattern->name) : NULL);
    return found && !found->failure ? (double)found->instructions : 0;
}

static void add_instructions(const run_set *runs, const entry *route, table *out, plot *figure) {
    const results *first = &runs->items[0].data;
    for (size_t place = 0; place < runs->count; place++) {
        ratio_summary counts = {0};
        for (const cell *next = first->cells; next < END_OF(first->cells, first->cell_count); next++) {
            bool is_shared = next->kind == KIND_PROCESS && next->route == route;
            for (size_t index = 0; is_shared && index < runs->count; index++) {
                is_shared = instructions_in(&runs->items[index].data, next) > 0;
            }
            if (is_shared) {
                ratio_summary_add(&counts, instructions_in(&runs->items[place].data, next) /
                                               (double)corpus_bytes(next->corpus));
            }
        }
        if (counts.logarithms.count) {
            table_add(out, route_caption(out->owner, first, route));
            table_add(out, runs->items[place].label);
            table_add_count(out, counts.logarithms.count);
            table_add_quotient(out, geometric_mean(&counts), 1, 4);
            plot_add(out->owner, figure, "", run_name(out->owner, runs, place),
                     route_caption(out->owner, first, route), geometric_mean(&counts), 0);
        }
    }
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

        table_add(out, caption);
        table_add(out, run->label);
        table_add_count(out, means.count);
        table_add_quotient(out, value, 1, 3);
        table_add_quotient(out, noise, 1, 3);
        plot_add(out->owner, figure, "", run_name(out->owner, runs, place), caption, value, noise);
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
    const table_spec counted = {.heading = {.name = "instructions",
                                            .title = "Instructions of each route, run by run",
                                            .plot = "instructions"}};
    table *counts = document_add_table(&self, &counted.heading);
    figure = document_add_plot(&self, &counted, "history");
    figure->group_label = "run: date and commit";
    figure->value_label = "instructions per uncompressed byte (geometric mean)";
    for (size_t index = 0; index < 3; index++) {
        table_add_column(counts, columns[index].type, columns[index].heading);
    }
    table_add_column(counts, COLUMN_NUMBER, "instructions/byte");
    for (size_t index = 0; index < self.data->routes.count; index++) {
        add_instructions(&runs, &self.data->routes.items[index], counts, figure);
    }
    run_set_add_inventory(&self, &runs);
    document_drop_empty(&self);
    document_mark_busy(&self);
    return series->cell_count || counts->cell_count
               ? document_publish(space, &self, out, error)
               : error_set(error, ERROR_USAGE,
                           "these runs share no timed cell: the same corpus, route and pattern");
}
