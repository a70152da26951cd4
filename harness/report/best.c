// The fastest of some routes against the fastest of others, chosen anew for each corpus and pattern.
#include "harness/report/document.h"

typedef struct {
    const cell *ours, *theirs;
    double ratio; // theirs over ours
} contest;

typedef struct {
    contest *items;
    size_t count;
} contest_list;

// NULL if none of the routes was measured.
static const cell *best_cell(const results *data, const table_spec *spec, const route_list *routes,
                             const entry *corpus, const entry *pattern) {
    const cell *best = NULL;
    for (size_t index = 0; index < routes->count; index++) {
        const cell *next = results_cell(data, spec->cells, corpus, routes->items[index], pattern);
        const double mean = cell_mean(next, spec->metric);
        if (mean > 0 && (!best || mean < cell_mean(best, spec->metric))) {
            best = next;
        }
    }
    return best;
}

static contest_list hold_contests(const document *self, const table_spec *spec, const route_list *routes,
                                  const route_list *baselines) {
    const results *data = self->data;
    contest_list all = {0};
    for (size_t place = 0; place < data->corpora.count; place++) {
        const entry *corpus = &data->corpora.items[place];
        for (size_t index = 0; document_covers(self, spec, corpus) && index < data->patterns.count; index++) {
            const entry *pattern = &data->patterns.items[index];
            const entry *rival =
                *spec->baseline_pattern ? entry_named(&data->patterns, spec->baseline_pattern) : pattern;
            const cell *ours = best_cell(data, spec, routes, corpus, pattern);
            const cell *theirs = rival ? best_cell(data, spec, baselines, corpus, rival) : NULL;
            if (ours && theirs && table_spec_covers(spec, pattern)) {
                *APPEND(self->memory, all.items, all.count) =
                    (contest){ours, theirs, cell_mean(theirs, spec->metric) / cell_mean(ours, spec->metric)};
            }
        }
    }
    return all;
}

// A NULL corpus stands for all of them.
static void add_summary_row(table *out, const table_spec *spec, const contest_list *all,
                            const entry *corpus) {
    ratio_summary ratios = {0};
    size_t close = 0;
    for (size_t index = 0; index < all->count; index++) {
        const contest *next = &all->items[index];
        if (!corpus || next->ours->corpus == corpus) {
            ratio_summary_add(&ratios, next->ratio);
            close += next->ratio * (100 + spec->tolerance) >= 100;
        }
    }
    const size_t count = ratios.logarithms.count;
    if (!count) {
        return;
    }
    table_add(out, corpus ? corpus->name : "all");
    table_add(out, text_format(out->owner, "%.2f", geometric_mean(&ratios)));
    table_add(out, text_format(out->owner, "%.2f to %.2f", ratios.lowest, ratios.highest));
    table_add_count(out, count);
    if (spec->tolerance > 0) {
        table_add_count(out, close);
        table_add_quotient(out, 100 * (double)close, (double)count, 1);
    }
}

static const char *side_name(arena *owner, const route_list *routes) {
    string_list labels = {0};
    for (size_t index = 0; index < routes->count; index++) {
        string_list_add(owner, &labels, routes->items[index]->label);
    }
    return text_format(owner, "%s%s", labels.count > 1 ? "the best in each cell of: " : "",
                       string_list_join(owner, &labels, "; "));
}

static void add_contests(document *self, const table_spec *spec, const contest_list *all) {
    const table_spec own = {.name = text_format(self->memory, "%s-cells", spec->name),
                            .title = text_format(self->memory, "%s, cell by cell", spec->title),
                            .note = text_format(self->memory, "In %s: mean and sample standard deviation.",
                                                metric_unit(spec->metric)),
                            .detail = true};
    table *out = document_add_table(self, &own);
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_CODE, "Pattern");
    table_add_column(out, COLUMN_TEXT, "Route");
    table_add_column(out, COLUMN_MEASURE, "Route's figure");
    table_add_column(out, COLUMN_TEXT, "Baseline");
    table_add_column(out, COLUMN_MEASURE, "Baseline's figure");
    table_add_column(out, COLUMN_NUMBER, "Ratio");
    for (size_t index = 0; index < all->count; index++) {
        const contest *next = &all->items[index];
        table_add(out, next->ours->corpus->name);
        table_add(out, next->ours->pattern->label);
        table_add(out, next->ours->route->label);
        table_add_cell(out, next->ours, spec->metric);
        table_add(out, *spec->baseline_pattern
                           ? text_format(self->memory, "%s, for %s", next->theirs->route->label,
                                         next->theirs->pattern->label)
                           : next->theirs->route->label);
        table_add_cell(out, next->theirs, spec->metric);
        table_add(out, text_format(self->memory, "%.2f", next->ratio));
    }
}

void build_best(document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    const route_list baselines = document_routes(self, &spec->baselines, spec->cells);
    const contest_list all = hold_contests(self, spec, &routes, &baselines);
    if (!all.count) {
        return;
    }
    table *out = document_add_table(self, spec);
    table_add_note(out, "The baseline's figure over the route's: the geometric mean and the range over the "
                        "cells in which both were measured.");
    table_add_note(out, text_format(self->memory, "The route is %s.", side_name(self->memory, &routes)));
    table_add_note(out,
                   text_format(self->memory, "The baseline is %s.", side_name(self->memory, &baselines)));
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_NUMBER, "Ratio");
    table_add_column(out, COLUMN_NUMBER, "range");
    table_add_column(out, COLUMN_NUMBER, "cells");
    if (spec->tolerance > 0) {
        table_add_column(out, COLUMN_NUMBER,
                         text_format(self->memory, "at most %g%% behind", spec->tolerance));
        table_add_column(out, COLUMN_NUMBER, "% of cells");
    }
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        add_summary_row(out, spec, &all, &self->data->corpora.items[index]);
    }
    add_summary_row(out, spec, &all, NULL);
    add_published_section(self, spec);
    add_contests(self, spec, &all);
}
