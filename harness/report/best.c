// The fastest of some routes against the fastest of others, chosen anew for each corpus and pattern.
#include "harness/report/duel.h"

typedef struct {
    duel *items;
    size_t count;
} duel_list;

// In percent; 0 for none.
static double tolerance_of(const table_spec *spec) {
    return json_number_value(table_spec_value(spec, "tolerance"));
}

static duel_list hold_duels(const document *self, const table_spec *spec, const route_list *routes,
                            const route_list *baselines) {
    const results *data = self->data;
    const char *other = table_spec_text(spec, "baseline_pattern");
    duel_list all = {0};
    for (size_t place = 0; place < data->corpora.count; place++) {
        const entry *corpus = &data->corpora.items[place];
        for (size_t index = 0; document_covers(self, spec, corpus) && index < data->patterns.count; index++) {
            const entry *pattern = &data->patterns.items[index];
            const entry *rival = *other ? entry_named(&data->patterns, other) : pattern;
            if (!rival || !table_spec_covers(spec, pattern)) {
                continue;
            }
            const duel held = duel_between(
                data, spec, duel_champion(data, spec, routes, (duel_ground){corpus, pattern, false}),
                duel_champion(data, spec, baselines, (duel_ground){corpus, rival, false}), false);
            if (held.ratio > 0 && held.route.cell->pattern) {
                *APPEND(self->memory, all.items, all.count) = held;
            }
        }
    }
    return all;
}

// A NULL corpus stands for all of them.
static void add_summary_row(table *out, const table_spec *spec, const duel_list *all, const entry *corpus) {
    ratio_summary ratios = {0};
    size_t close = 0;
    for (size_t index = 0; index < all->count; index++) {
        const duel *next = &all->items[index];
        if (!corpus || next->route.cell->corpus == corpus) {
            ratio_summary_add(&ratios, next->ratio);
            close += next->ratio * (100 + tolerance_of(spec)) >= 100;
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
    if (tolerance_of(spec) > 0) {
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

static void add_duels(document *self, const table_spec *spec, const duel_list *all) {
    const table_heading own = {.name = text_format(self->memory, "%s-cells", spec->heading.name),
                               .title = text_format(self->memory, "%s, cell by cell", spec->heading.title),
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
        const duel *next = &all->items[index];
        table_add(out, next->route.cell->corpus->name);
        table_add(out, next->route.cell->pattern->label);
        table_add(out, next->route.cell->route->label);
        table_add_measure(out, &next->route.costs, metric_decimals(spec->metric));
        table_add(out, *table_spec_text(spec, "baseline_pattern") && next->baseline.cell->pattern
                           ? text_format(self->memory, "%s, for %s", next->baseline.cell->route->label,
                                         next->baseline.cell->pattern->label)
                           : next->baseline.cell->route->label);
        table_add_measure(out, &next->baseline.costs, metric_decimals(spec->metric));
        table_add(out, text_format(self->memory, "%.2f", next->ratio));
    }
}

void build_best(document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    const route_list baselines = document_routes(self, &spec->baselines, spec->cells);
    const duel_list all = hold_duels(self, spec, &routes, &baselines);
    if (!all.count) {
        return;
    }
    table *out = document_add_table(self, &spec->heading);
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
    if (tolerance_of(spec) > 0) {
        table_add_column(out, COLUMN_NUMBER,
                         text_format(self->memory, "at most %g%% behind", tolerance_of(spec)));
        table_add_column(out, COLUMN_NUMBER, "% of cells");
    }
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        add_summary_row(out, spec, &all, &self->data->corpora.items[index]);
    }
    add_summary_row(out, spec, &all, NULL);
    add_published_section(self, spec);
    add_duels(self, spec, &all);
}
