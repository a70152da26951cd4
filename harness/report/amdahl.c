// Amdahl's law, time = serial + parallel / threads, fitted to the runs that had a CPU for each thread.
#include <math.h>

#include "harness/report/axis.h"
#include "harness/report/document.h"
#include "harness/support/json.h"
#include "harness/support/least_squares.h"

enum { MOST_MODELLED_THREADS = 64 };

typedef struct {
    const document *report;
    route_list routes;
    const entry *corpus;
    double cpus;
} scaling;

static summary runs_with(const scaling *self, double threads) {
    summary runs = {0};
    for (size_t index = 0; threads <= self->cpus && index < self->routes.count; index++) {
        const entry *route = self->routes.items[index];
        if (entry_parameter(route, "threads") == threads) {
            cell_summarise(results_cell(self->report->data, KIND_PROCESS, self->corpus, route, NULL),
                           METRIC_WALL, &runs);
        }
    }
    return runs;
}

// Returns false unless one thread and some other number were measured.
static bool fit_serial_share(const scaling *self, const axis *threads, double *share) {
    linear_fit fit = {0};
    for (size_t index = 0; index < threads->count; index++) {
        const summary runs = runs_with(self, threads->values[index]);
        if (runs.count) {
            linear_fit_add(&fit, (const double[FIT_TERMS]){1, 1 / threads->values[index], 0}, runs.mean);
        }
    }
    const linear_model model = linear_fit_solve(&fit);
    if (!model.determined[1] || !runs_with(self, 1).count) {
        return false;
    }
    // Noise can put the fit outside of what the law allows.
    *share = fmin(1, fmax(0, model.coefficients[0] / (model.coefficients[0] + model.coefficients[1])));
    return true;
}

static void add_rows(const scaling *self, const axis *threads, double share, table *out, plot *figure) {
    const summary alone = runs_with(self, 1);
    const char *name = self->corpus->name;
    for (size_t index = 0; index < threads->count; index++) {
        const double count = threads->values[index], modelled = 1 / (share + (1 - share) / count);
        const char *label = text_format(out->owner, "%g", count);
        const summary runs = runs_with(self, count);
        table_add(out, name);
        table_add(out, label);
        table_add_quotient(out, alone.mean, runs.mean, 2);
        table_add_quotient(out, modelled, 1, 2);
        table_add_quotient(out, 100 * share, 1, 1);
        plot_add(out->owner, figure, name, label, "Amdahl model (not measured)", modelled, 0);
        if (runs.count) {
            plot_add(out->owner, figure, name, label, "measured", alone.mean / runs.mean,
                     count > 1 ? ratio_deviation(&alone, &runs) : 0);
        }
    }
}

void build_amdahl(document *self, const table_spec *spec) {
    scaling data = {self, document_routes(self, &spec->routes, KIND_PROCESS), NULL,
                    (double)json_count_or(json_object_get(self->data->machine, "host"), "cpus", 1)};
    axis threads = {0};
    for (uint32_t count = 1; count <= MOST_MODELLED_THREADS; count *= 2) {
        axis_add(self->memory, &threads, count);
    }
    for (size_t index = 0; index < data.routes.count; index++) {
        axis_add(self->memory, &threads, entry_parameter(data.routes.items[index], "threads"));
    }
    table *out = document_add_table(self, &spec->heading);
    plot *figure = document_add_plot(self, spec, "lines");
    figure->group_label = "threads";
    figure->value_label = "speed over one thread's";
    table_add_note(
        out,
        text_format(
            self->memory,
            "A MODEL: time = serial + parallel ÷ threads, fitted by least squares to the runs with at most "
            "this machine's %g CPUs. With two CPUs it passes through both points, so nothing tests it, and "
            "1%% of noise moves the serial share by about one point. It knows nothing of memory bandwidth.",
            data.cpus));
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_NUMBER, "Threads");
    table_add_column(out, COLUMN_NUMBER, "Speed-up, measured");
    table_add_column(out, COLUMN_NUMBER, "Speed-up, model");
    table_add_column(out, COLUMN_NUMBER, "Fitted serial share, %");
    for (size_t place = 0; place < self->data->corpora.count; place++) {
        data.corpus = &self->data->corpora.items[place];
        double share;
        if (document_covers(self, spec, data.corpus) && fit_serial_share(&data, &threads, &share)) {
            add_rows(&data, &threads, share, out, figure);
        }
    }
}
