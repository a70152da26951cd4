// Tables of one metric with a column for each route: by number of streams, and cell by cell.
#include <stdlib.h>

#include "harness/report/document.h"
#include "harness/support/json.h"

enum { OUR_PANEL, PUBLISHED_PANEL };

typedef struct {
    summary runs;
    bool partial; // some cell of the group has no measurement
} group;

static group summarise_group(const document *self, const table_spec *spec, const entry *route,
                             const char *key) {
    const results *data = self->data;
    group found = {0};
    for (size_t index = 0; index < data->cell_count; index++) {
        const cell *next = &data->cells[index];
        if (next->kind == spec->cells && next->route == route && document_covers_cell(self, spec, next) &&
            text_equal(group_of(self->memory, spec, next->pattern), key)) {
            cell_summarise(next, spec->metric, &found.runs);
            found.partial |= !cell_is_measured(next);
        }
    }
    return found;
}

static const char *counterpart(const json_t *figures, const table_spec *spec, const entry *route) {
    return figures ? json_text_or(table_spec_value(spec, "counterparts"), route->name, NULL) : NULL;
}

// A published entry reads "MEAN±DEVIATION".
static void add_published_entry(table *out, plot *figure, size_t series, const char *text) {
    char *rest = NULL;
    const double mean = text ? strtod(text, &rest) : 0;
    const char *deviation = text && rest != text ? text_after(rest, "±") : NULL;
    if (!deviation) {
        table_add(out, text ? text : NO_VALUE);
        return;
    }
    table_add(out, text_format(out->owner, "%.*s", (int)(rest - text), text))->deviation = deviation;
    *APPEND(out->owner, figure->points, figure->point_count) =
        (plot_point){PUBLISHED_PANEL, figure->groups.count - 1, series, mean, strtod(deviation, NULL)};
}

static void add_group_row(document *self, const table_spec *spec, const route_list *routes, const char *key,
                          table *out, plot *figure) {
    const json_t *figures = published_table(self, spec);
    table_add_group(out, grouping_of(spec), key);
    string_list_add(self->memory, &figure->groups, key);
    for (size_t series = 0; series < routes->count; series++) {
        const group found = summarise_group(self, spec, routes->items[series], key);
        table_cell *added = table_add_measure(out, &found.runs, metric_decimals(spec->metric));
        if (found.runs.count && found.partial) {
            added->mark = "†";
            table_add_note(out,
                           "† Some cells of this group have no measurement, so it is not comparable with "
                           "its row, and is not plotted. See the statuses.");
        } else if (found.runs.count) {
            *APPEND(self->memory, figure->points, figure->point_count) = (plot_point){
                OUR_PANEL, figure->groups.count - 1, series, found.runs.mean, summary_deviation(&found.runs)};
        }
        const char *column = counterpart(figures, spec, routes->items[series]);
        if (column) {
            add_published_entry(out, figure, series,
                                published_entry(self->memory, figures, grouping_of(spec), key, column));
        }
    }
}

void build_groups(document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    const json_t *figures = published_table(self, spec);
    table *out = document_add_table(self, &spec->heading);
    plot *figure = document_add_plot(self, spec, "panels");
    figure->group_label = group_axis_label(grouping_of(spec));
    figure->value_label = metric_unit(spec->metric);
    string_list_add(self->memory, &figure->panels, "Measured here (mean ± s.d.)");

    table_add_group_columns(out, grouping_of(spec));
    bool compares = false;
    for (size_t index = 0; index < routes.count; index++) {
        const char *column = counterpart(figures, spec, routes.items[index]);
        table_add_column(out, COLUMN_MEASURE, routes.items[index]->label);
        string_list_add(self->memory, &figure->series, routes.items[index]->label);
        if (column) {
            table_add_column(out, COLUMN_MEASURE, text_format(self->memory, "published: %s", column));
            compares = true;
        }
    }
    table_add_note(out,
                   text_format(self->memory,
                               "In %s: the mean and sample standard deviation of all kept runs of a group, "
                               "over its patterns and the corpora.",
                               metric_unit(spec->metric)));
    document_note_conditions(self, spec, out);
    if (compares) {
        table_add_note(out, published_note(self, figures));
        string_list_add(self->memory, &figure->panels, "As published (other machine, text and code)");
    }
    const string_list groups = document_groups(self, spec, &routes, spec->cells, compares ? figures : NULL);
    for (size_t index = 0; index < groups.count; index++) {
        add_group_row(self, spec, &routes, groups.items[index], out, figure);
    }
    figure->logarithmic = plot_spans_widely(figure);
}

static void add_cells_row(const results *data, const table_spec *spec, const route_list *routes,
                          const entry *corpus, const entry *pattern, table *out) {
    bool any = false;
    for (size_t index = 0; index < routes->count; index++) {
        any = any || results_cell(data, spec->cells, corpus, routes->items[index], pattern);
    }
    if (!any || !table_spec_covers(spec, pattern)) {
        return;
    }
    if (corpus) {
        table_add(out, corpus->name);
    }
    table_add(out, pattern ? pattern->label : "");
    table_add_count(out, pattern_streams(pattern));
    for (size_t index = 0; index < routes->count; index++) {
        table_add_cell(out, results_cell(data, spec->cells, corpus, routes->items[index], pattern),
                       spec->metric);
    }
}

void build_cells(document *self, const table_spec *spec) {
    const results *data = self->data;
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    const bool by_corpus = spec->cells != KIND_COMPILE;
    table *out = document_add_table(self, &spec->heading);
    table_add_note(out, text_format(self->memory, "In %s: mean and sample standard deviation.",
                                    metric_unit(spec->metric)));
    document_note_conditions(self, spec, out);
    if (by_corpus) {
        table_add_column(out, COLUMN_TEXT, "Corpus");
    }
    table_add_column(out, COLUMN_CODE, "Pattern");
    table_add_column(out, COLUMN_NUMBER, "Streams");
    for (size_t index = 0; index < routes.count; index++) {
        table_add_column(out, COLUMN_MEASURE, routes.items[index]->label);
    }
    for (size_t place = 0; place < (by_corpus ? data->corpora.count : 1); place++) {
        const entry *corpus = by_corpus ? &data->corpora.items[place] : NULL;
        if (!document_covers(self, spec, corpus)) {
            continue;
        }
        for (size_t index = 0; index < data->patterns.count; index++) {
            add_cells_row(data, spec, &routes, corpus, &data->patterns.items[index], out);
        }
        add_cells_row(data, spec, &routes, corpus, NULL, out);
    }
}
