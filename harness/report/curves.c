// One metric against a parameter, with a line for each route and a panel for each corpus.
#include <math.h>

#include "harness/report/axis.h"
#include "harness/report/document.h"
#include "harness/support/corpus_name.h"
#include "harness/support/json.h"

typedef struct {
    const cell *source;
    const char *panel, *series;
    double x; // 0 for a cell without the parameter, such as a lower bound, which holds for every x
} placed_cell;

typedef struct {
    placed_cell *cells;
    size_t count;
    string_list panels, series;
} layout;

static double parameter_of(const cell *source, const char *name) {
    if (text_equal(name, "size")) {
        // Three digits hide the few bytes that cutting at a line's end takes off.
        const double megabytes = (double)corpus_bytes(source->corpus) / 1e6;
        const double unit = pow(10, floor(log10(megabytes)) - 2);
        return megabytes > 0 ? round(megabytes / unit) * unit : 0;
    }
    const double value = entry_parameter(source->pattern, name);
    return value > 0 ? value : entry_parameter(source->route, name);
}

static const char *panel_of(arena *owner, const table_spec *spec, const cell *source) {
    const char *name = text_equal(table_spec_text(spec, "x"), "size")
                           ? corpus_stem(owner, source->corpus->name)
                           : source->corpus->name;
    const bool generated = json_is_true(json_object_get(source->corpus->record, "generated"));
    const double value = parameter_of(source, table_spec_text(spec, "panels"));
    return text_format(owner, "%s%s%s", name, generated ? " (generated)" : "",
                       value > 0 ? text_format(owner, ", %g %s", value, table_spec_text(spec, "panels"))
                                 : "");
}

static const char *series_of(const entry *route) {
    return json_text_or(route->record, "series", route->label);
}

static layout place_cells(const document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    layout all = {0};
    for (size_t place = 0; place < routes.count; place++) {
        for (size_t index = 0; index < self->data->cell_count; index++) {
            const cell *next = &self->data->cells[index];
            if (next->kind != spec->cells || next->route != routes.items[place] || !next->corpus ||
                !document_covers_cell(self, spec, next)) {
                continue;
            }
            const placed_cell placed = {next, panel_of(self->memory, spec, next), series_of(next->route),
                                        parameter_of(next, table_spec_text(spec, "x"))};
            *APPEND(self->memory, all.cells, all.count) = placed;
            string_list_add_once(self->memory, &all.panels, placed.panel);
            string_list_add_once(self->memory, &all.series, placed.series);
        }
    }
    return all;
}

// A mean that lacks one of its patterns is not comparable with the others, so a failure takes its place.
static void add_point(const table_spec *spec, const layout *all, placed_cell wanted, table *out,
                      plot *figure) {
    summary runs = {0};
    for (size_t index = 0; index < all->count; index++) {
        const placed_cell *next = &all->cells[index];
        if ((next->x > 0 && next->x != wanted.x) || !text_equal(next->panel, wanted.panel) ||
            !text_equal(next->series, wanted.series)) {
            continue;
        }
        if (next->source->failure) {
            table_add(out, run_status_name(next->source->failure->status));
            return;
        }
        cell_summarise(next->source, spec->metric, &runs);
    }
    table_add_measure(out, &runs, metric_decimals(spec->metric));
    if (runs.mean > 0) {
        plot_add(out->owner, figure, wanted.panel, text_format(out->owner, "%g", wanted.x), wanted.series,
                 runs.mean, summary_deviation(&runs));
    }
}

static void add_panel(const table_spec *spec, const layout *all, const char *panel, table *out,
                      plot *figure) {
    axis xs = {0};
    for (size_t index = 0; index < all->count; index++) {
        if (text_equal(all->cells[index].panel, panel)) {
            axis_add(out->owner, &xs, all->cells[index].x);
        }
    }
    for (size_t place = 0; place < xs.count; place++) {
        table_add(out, panel);
        table_add(out, text_format(out->owner, "%g", xs.values[place]));
        for (size_t index = 0; index < all->series.count; index++) {
            add_point(spec, all, (placed_cell){NULL, panel, all->series.items[index], xs.values[place]}, out,
                      figure);
        }
    }
}

void build_curves(document *self, const table_spec *spec) {
    const layout all = place_cells(self, spec);
    table *out = document_add_table(self, &spec->heading);
    plot *figure = document_add_plot(self, spec, "lines");
    figure->group_label = axis_label(table_spec_text(spec, "x"));
    figure->value_label = metric_unit(spec->metric);
    table_add_note(
        out,
        text_format(self->memory,
                    "In %s: the mean and sample standard deviation over a point's kept runs and patterns.",
                    metric_unit(spec->metric)));
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_NUMBER, axis_label(table_spec_text(spec, "x")));
    for (size_t index = 0; index < all.series.count; index++) {
        table_add_column(out, COLUMN_MEASURE, all.series.items[index]);
    }
    for (size_t index = 0; index < all.panels.count; index++) {
        add_panel(spec, &all, all.panels.items[index], out, figure);
    }
    figure->logarithmic = plot_spans_widely(figure);
    if (out->cell_count) {
        add_published_section(self, spec);
    }
}
