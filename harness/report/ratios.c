// Tables that say how many times faster a route is than its baselines.
#include "harness/report/duel.h"
#include "harness/support/inference.h"

static duel compare(const results *data, const table_spec *spec, const cell *subject,
                    const route_list *baselines) {
    return duel_hold(data, spec, &(route_list){(const entry **)&subject->route, 1}, baselines,
                     (duel_ground){subject->corpus, subject->pattern, false});
}

// A NULL corpus stands for all of them.
static bool belongs(const document *self, const cell *next, const table_spec *spec, const entry *route,
                    const entry *corpus) {
    return next->kind == spec->cells && next->route == route && (!corpus || next->corpus == corpus) &&
           document_covers_cell(self, spec, next);
}

static void add_speedup_row(document *self, const table_spec *spec, const entry *route, const entry *corpus,
                            const route_list *rivals, size_t rival_count, table *out) {
    const results *data = self->data;
    table_add(out, route->label);
    table_add(out, corpus ? corpus->name : "all");
    for (size_t rival = 0; rival < rival_count; rival++) {
        ratio_summary ratios = {0};
        double *each = arena_new(self->memory, data->cell_count, sizeof *each);
        for (size_t index = 0; index < data->cell_count; index++) {
            const cell *next = &data->cells[index];
            const duel found = belongs(self, next, spec, route, corpus)
                                   ? compare(data, spec, next, &rivals[rival])
                                   : (duel){0};
            if (found.ratio > 0) {
                each[ratios.logarithms.count] = found.ratio;
                ratio_summary_add(&ratios, found.ratio);
            }
        }
        const bool any = ratios.logarithms.count > 0;
        table_add(out, any ? text_format(self->memory, "%.2f", geometric_mean(&ratios)) : NO_VALUE);
        table_add(out,
                  any ? text_format(self->memory, "%.2f to %.2f", ratios.lowest, ratios.highest) : NO_VALUE);
        if (json_is_true(table_spec_value(spec, "median"))) {
            table_add(out, any ? text_format(self->memory, "%.2f", median(each, ratios.logarithms.count))
                               : NO_VALUE);
        }
        table_add_count(out, ratios.logarithms.count);
    }
}

// Each of `rivals` is a set of routes whose best counts, and gets its own columns.
static void add_speedups(document *self, const table_spec *spec, const route_list *rivals,
                         size_t rival_count) {
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    const entry_list *corpora = &self->data->corpora;
    table *out = document_add_table(self, &spec->heading);
    table_add_note(out,
                   "The baseline's figure over the route's, so above 1 the route is better: the geometric "
                   "mean and the range over the cells in which both were measured.");
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Route");
    table_add_column(out, COLUMN_TEXT, "Corpus");
    for (size_t rival = 0; rival < rival_count; rival++) {
        string_list labels = {0};
        for (size_t index = 0; index < rivals[rival].count; index++) {
            string_list_add(self->memory, &labels, rivals[rival].items[index]->label);
        }
        table_add_column(out, COLUMN_NUMBER,
                         text_format(self->memory, "against %s%s", labels.count > 1 ? "the best of " : "",
                                     string_list_join(self->memory, &labels, " and ")));
        table_add_column(out, COLUMN_NUMBER, "range");
        if (json_is_true(table_spec_value(spec, "median"))) {
            table_add_column(out, COLUMN_NUMBER, "median");
        }
        table_add_column(out, COLUMN_NUMBER, "cells");
    }
    for (size_t index = 0; index < routes.count; index++) {
        for (size_t place = 0; corpora->count > 1 && place < corpora->count; place++) {
            if (document_covers(self, spec, &corpora->items[place])) {
                add_speedup_row(self, spec, routes.items[index], &corpora->items[place], rivals, rival_count,
                                out);
            }
        }
        add_speedup_row(self, spec, routes.items[index], NULL, rivals, rival_count, out);
    }
}

void build_speedups(document *self, const table_spec *spec) {
    const route_list baselines = document_routes(self, &spec->baselines, spec->cells);
    route_list *rivals = arena_new(self->memory, baselines.count, sizeof *rivals);
    for (size_t index = 0; index < baselines.count; index++) {
        rivals[index] = (route_list){&baselines.items[index], 1};
    }
    if (baselines.count) {
        add_speedups(self, spec, rivals, baselines.count);
    }
}

static void add_ratio_cells(document *self, const table_spec *spec, const entry *route,
                            const route_list *baselines, plot *figure) {
    const results *data = self->data;
    const table_heading own = {.name = text_format(self->memory, "%s-cells", spec->heading.name),
                               .title = text_format(self->memory, "%s, cell by cell", spec->heading.title),
                               .detail = true};
    table *out = document_add_table(self, &own);
    table_add_note(out,
                   text_format(self->memory,
                               "In %s: mean and sample standard deviation. The ratio is the best measured "
                               "baseline's mean over the first route's, in the rounds that both ran.",
                               metric_unit(spec->metric)));
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_CODE, "Pattern");
    table_add_column(out, COLUMN_MEASURE, route->label);
    for (size_t index = 0; index < baselines->count; index++) {
        table_add_column(out, COLUMN_MEASURE, baselines->items[index]->label);
    }
    table_add_column(out, COLUMN_NUMBER, "Ratio");
    for (size_t index = 0; index < data->cell_count; index++) {
        const cell *next = &data->cells[index];
        if (!belongs(self, next, spec, route, NULL) || !next->corpus) {
            continue;
        }
        const char *pattern = next->pattern ? next->pattern->label : "";
        table_add(out, next->corpus->name);
        table_add(out, pattern);
        table_add_cell(out, next, spec->metric);
        for (size_t rival = 0; rival < baselines->count; rival++) {
            table_add_cell(out,
                           duel_cell(data, next->kind, next->corpus, baselines->items[rival], next->pattern),
                           spec->metric);
        }
        const duel found = compare(data, spec, next, baselines);
        table_add(out, found.ratio > 0 ? text_format(self->memory, "%.2f", found.ratio) : NO_VALUE);
        if (string_list_find(&figure->groups, pattern) == figure->groups.count) {
            string_list_add(self->memory, &figure->groups, pattern);
        }
        if (found.ratio > 0) {
            *APPEND(self->memory, figure->points, figure->point_count) = (plot_point){
                0, string_list_find(&figure->groups, pattern),
                string_list_find(&figure->series, next->corpus->name), found.ratio, found.deviation};
        }
    }
}

void build_ratios(document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    const route_list baselines = document_routes(self, &spec->baselines, spec->cells);
    if (!routes.count || !baselines.count) {
        return;
    }
    add_speedups(self, spec, &baselines, 1);
    plot *figure = document_add_plot(self, spec, "ratios");
    figure->group_label = "pattern";
    figure->value_label = "best baseline's time ÷ this route's time (± s.d.); right of 1 is faster";
    string_list_add(self->memory, &figure->panels, routes.items[0]->label);
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        if (document_covers(self, spec, &self->data->corpora.items[index])) {
            string_list_add(self->memory, &figure->series, self->data->corpora.items[index].name);
        }
    }
    add_ratio_cells(self, spec, routes.items[0], &baselines, figure);
}
