// For each route, the fit of: time = a + b * (compressed bytes / text bytes) + c * work.
#include <math.h>

#include "harness/report/document.h"
#include "harness/support/least_squares.h"

typedef struct {
    double terms[FIT_TERMS];
    double time;
} observation;

typedef struct {
    observation *items;
    size_t count;
} observation_list;

// One for each timed cell whose profile gives its work.
static observation_list observe(const document *self, const table_spec *spec, const entry *route) {
    observation_list all = {0};
    for (size_t index = 0; index < self->data->cell_count; index++) {
        const cell *next = &self->data->cells[index];
        if (next->kind != KIND_PROCESS || next->route != route || !document_covers_cell(self, spec, next)) {
            continue;
        }
        const search_facts *facts = results_facts(self->data, next->corpus, route, next->pattern);
        const double shrinkage =
            (double)corpus_input_bytes(next->corpus, route) / (double)corpus_bytes(next->corpus);
        const double time = cell_mean(next, spec->metric);
        if (facts && time > 0) {
            *APPEND(self->memory, all.items, all.count) = (observation){{1, shrinkage, facts->work}, time};
        }
    }
    return all;
}

static void add_row(table *out, const entry *route, const observation_list *all) {
    linear_fit fit = {0};
    for (size_t index = 0; index < all->count; index++) {
        linear_fit_add(&fit, all->items[index].terms, all->items[index].time);
    }
    const linear_model model = linear_fit_solve(&fit);
    summary times = {0};
    double squared_errors = 0, relative_errors = 0;
    for (size_t index = 0; index < all->count; index++) {
        const observation *next = &all->items[index];
        const double miss = linear_model_predict(&model, next->terms) - next->time;
        summary_add(&times, next->time);
        squared_errors += miss * miss;
        relative_errors += fabs(miss) / next->time;
    }
    table_add(out, route->label);
    for (size_t term = 0; term < FIT_TERMS; term++) {
        table_add(out, model.determined[term] ? text_format(out->owner, "%.4g", model.coefficients[term])
                                              : NO_VALUE);
    }
    table_add_quotient(out, times.squares - squared_errors, times.squares, 3);
    table_add_quotient(out, 100 * relative_errors, (double)all->count, 1);
    table_add_count(out, all->count);
}

void build_cost_model(document *self, const table_spec *spec) {
    static const char *const headings[] = {"a", "b", "c", "R squared", "Mean relative error, %", "cells"};
    const route_list routes = document_routes(self, &spec->routes, KIND_PROCESS);
    table *out = document_add_table(self, &spec->heading);
    table_add_note(
        out, text_format(self->memory,
                         "In %s: a + b × (compressed bytes ÷ text bytes) + c × work, fitted by least squares "
                         "to the means of the cells. Work is the matcher's count of stream operations for "
                         "each strip, from the cell's profile. The errors are those on the fitted cells.",
                         metric_unit(spec->metric)));
    table_add_note(
        out,
        "A term that the cells cannot tell from the earlier ones, such as b on one corpus, is left out.");
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Route");
    for (size_t index = 0; index < COUNT_OF(headings); index++) {
        table_add_column(out, COLUMN_NUMBER, headings[index]);
    }
    for (size_t index = 0; index < routes.count; index++) {
        const observation_list all = observe(self, spec, routes.items[index]);
        if (all.count) {
            add_row(out, routes.items[index], &all);
        }
    }
}
