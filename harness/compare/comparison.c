#include "harness/compare/comparison.h"

#include <math.h>

#include "core/base/probe.h"
#include "harness/compare/run_set.h"
#include "harness/report/answer.h"
#include "harness/report/publish.h"
#include "harness/results/cpu_name.h"
#include "harness/results/likeness.h"
#include "harness/support/inference.h"
#include "harness/support/json.h"

static void add_ratio_columns(table *out, const run_set *runs) {
    for (size_t index = 1; index < runs->count; index++) {
        table_add_column(out, COLUMN_NUMBER, text_format(out->owner, "%s: speed", runs->items[index].label));
        table_add_column(out, COLUMN_NUMBER, "95% interval");
    }
    table_add_note(
        out,
        text_format(
            out->owner,
            "Speed is the time in %s over the time in the other run, so above 1 the other run is faster.",
            runs->items[0].label));
}

// `logarithm` has no centre where there is nothing to compare.
static void add_ratio(table *out, estimate logarithm) {
    table_add(out,
              isnan(logarithm.centre) ? NO_VALUE : text_format(out->owner, "%.2f", exp(logarithm.centre)));
    table_add(out, isnan(logarithm.margin)
                       ? NO_VALUE
                       : text_format(out->owner, "%.2f to %.2f", exp(logarithm.centre - logarithm.margin),
                                     exp(logarithm.centre + logarithm.margin)));
}

static estimate compare_cell(const cell *source, const results *other) {
    const summary ours = cell_logarithms(source), theirs = cell_logarithms(cell_in(other, source));
    return estimate_difference(&ours, &theirs);
}

typedef struct {
    const cell **items;
    size_t count;
} cell_list;

// The first run's cells that all runs measured. A NULL route stands for all.
static cell_list shared_cells(arena *owner, const run_set *runs, cell_kind kind, const entry *route) {
    const results *data = &runs->items[0].data;
    cell_list found = {0};
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (next->kind == kind && (!route || next->route == route) && run_set_shares(runs, next)) {
            *APPEND(owner, found.items, found.count) = next;
        }
    }
    return found;
}

static estimate compare_cells(const cell_list *cells, const results *other) {
    summary ratios = {0};
    for (size_t index = 0; index < cells->count; index++) {
        summary_add(&ratios, cell_logarithms(cells->items[index]).mean -
                                 cell_logarithms(cell_in(other, cells->items[index])).mean);
    }
    return cells->count == 1 ? compare_cell(cells->items[0], other) : estimate_mean(&ratios);
}

static void add_route_row(const run_set *runs, const entry *route, table *out, plot *figure) {
    const cell_list cells = shared_cells(out->owner, runs, KIND_PROCESS, route);
    const char *caption = route ? route_caption(out->owner, &runs->items[0].data, route) : "all routes";
    if (!cells.count) {
        return;
    }
    table_add(out, caption);
    table_add_count(out, cells.count);
    for (const named_run *other = runs->items + 1; other < runs->items + runs->count; other++) {
        const estimate whole = compare_cells(&cells, &other->data);
        add_ratio(out, whole);
        plot_add(out->owner, figure, "", caption, other->label, exp(whole.centre),
                 isnan(whole.margin) ? 1 : exp(whole.margin));
    }
}

// The label, and the kernel set where it tells the runs apart and the label does not.
static const char *run_caption(arena *owner, const named_run *run, const named_run *other) {
    const char *isa = json_text_or(json_object_get(run->data.machine, "host"), "isa", "");
    const char *other_isa = json_text_or(json_object_get(other->data.machine, "host"), "isa", "");
    return text_equal(isa, other_isa) || text_equal(isa, run->label)
               ? run->label
               : text_format(owner, "%s (%s)", run->label, isa);
}

// That of the noisiest run.
static run_noise noise_of_runs(const run_set *runs) {
    run_noise worst = noise_of(&runs->items->data);
    for (const named_run *run = runs->items + 1; run < runs->items + runs->count; run++) {
        run_noise own = noise_of(&run->data);
        own.busy = worst.busy |= own.busy;
        worst = own.floor > worst.floor ? own : worst;
    }
    return worst;
}

static void add_answer(document *self, const run_set *runs, const cell_list *cells) {
    arena *memory = self->memory;
    const run_noise noise = noise_of_runs(runs);
    answer_add_floor(self, &noise);
    for (const named_run *other = runs->items + 1; other < runs->items + runs->count; other++) {
        const estimate whole = compare_cells(cells, &other->data);
        size_t ahead = 0;
        for (size_t index = 0; index < cells->count; index++) {
            ahead += compare_cell(cells->items[index], &other->data).centre > 0;
        }
        const ratio_interval speed = {exp(whole.centre), exp(whole.centre - whole.margin),
                                      exp(whole.centre + whole.margin)};
        const char *ours = run_caption(memory, other, runs->items),
                   *theirs = run_caption(memory, runs->items, other);
        document_add_answer(self, answer_sentence(memory, ours, theirs, speed, &noise),
                            text_format(memory, "%s against %s: %s; ahead in %zu of %zu cells", ours, theirs,
                                        answer_phrase(memory, speed, &noise), ahead, cells->count));
    }
    self->answer_key =
        "speed is the first run's time over the other's in all routes, with its 95% interval over the cells";
}

static void add_whole(document *self, const run_set *runs) {
    const table_spec spec = {
        .heading = {.name = "whole",
                    .title = "Whole processes",
                    .plot = "whole",
                    .plot_title = text_format(self->memory, "Speed against %s", runs->items[0].label),
                    .note = "The geometric mean over the cells that every run measured, with Student's "
                            "interval over those "
                            "cells, which "
                            "holds their differences as well as noise. A single cell has Welch's interval "
                            "over its runs."}};
    table *out = document_add_table(self, &spec.heading);
    plot *figure = document_add_plot(self, &spec, "ratios");
    figure->subtitle = json_text_or(json_object_get(self->data->machine, "suite"), "conditions", "");
    figure->group_label = "route";
    figure->value_label =
        text_format(self->memory, "time in %s ÷ time in this run (95%% interval); right of 1 is faster",
                    runs->items[0].label);
    figure->factors = true;
    self->sections[self->section_count - 1].opens = true;
    table_add_column(out, COLUMN_TEXT, "Route");
    table_add_column(out, COLUMN_NUMBER, "Cells");
    add_ratio_columns(out, runs);
    for (size_t index = 0; index < self->data->routes.count; index++) {
        add_route_row(runs, &self->data->routes.items[index], out, figure);
    }
    add_route_row(runs, NULL, out, figure);
}

// For each byte of text; 0 if the profile lacks that stage or counter.
static double stage_cost(const cell *profile, const char *stage, const char *counter) {
    double total = 0;
    for (size_t index = 0; index < profile->stage_count; index++) {
        const stage_sample *row = profile->stages[index];
        total += text_equal(row->stage, stage) && text_equal(row->counter, counter) ? (double)row->value : 0;
    }
    return total / (double)(corpus_bytes(profile->corpus) * profile->kept_count);
}

static void add_stage_row(const run_set *runs, const cell_list *cells, const char *stage, const char *counter,
                          table *out) {
    summary own = {0};
    for (size_t index = 0; index < cells->count; index++) {
        summary_add(&own, stage_cost(cells->items[index], stage, counter));
    }
    if (own.mean <= 0) {
        return;
    }
    table_add(out, route_caption(out->owner, &runs->items[0].data, cells->items[0]->route));
    table_add(out, stage);
    table_add_quotient(out, own.mean, 1, 3);
    for (const named_run *other = runs->items + 1; other < runs->items + runs->count; other++) {
        summary ratios = {0};
        for (size_t index = 0; index < cells->count; index++) {
            const double ours = stage_cost(cells->items[index], stage, counter);
            const double theirs = stage_cost(cell_in(&other->data, cells->items[index]), stage, counter);
            if (ours > 0 && theirs > 0) {
                summary_add(&ratios, log(ours / theirs));
            }
        }
        add_ratio(out, ratios.count ? estimate_mean(&ratios) : (estimate){NAN, NAN});
    }
}

static void add_stages(document *self, const run_set *runs) {
    const char *counter = json_string_value(
        json_array_get(json_object_get(json_object_get(self->data->machine, "counters"), "names"), 0));
    table *out = document_add_table(
        self,
        &(table_heading){.name = "stages",
                         .title = "Stages",
                         .note = "From the instrumented runs: the geometric mean, with Student's interval "
                                 "over the profiled cells. Runs that have "
                                 "different counters are not compared."});
    table_add_column(out, COLUMN_TEXT, "Route");
    table_add_column(out, COLUMN_TEXT, "Stage");
    table_add_column(
        out, COLUMN_NUMBER,
        text_format(self->memory, "%s: %s/text byte", runs->items[0].label, counter ? counter : ""));
    add_ratio_columns(out, runs);
    for (size_t index = 0; counter && index < self->data->routes.count; index++) {
        const cell_list cells =
            shared_cells(self->memory, runs, KIND_PROFILE, &self->data->routes.items[index]);
        for (probe_stage stage = 0; cells.count && stage < STAGE_END; stage++) {
            add_stage_row(runs, &cells, probe_stage_name(stage), counter, out);
        }
    }
}

static void add_cells(document *self, const run_set *runs, const cell_list *cells) {
    table *out = document_add_table(
        self, &(table_heading){.name = "cells",
                               .title = "Every cell",
                               .detail = true,
                               .note = "Welch's interval, on the logarithms of the kept runs' times."});
    out->unit = metric_unit(METRIC_WALL);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_TEXT, "Route");
    table_add_column(out, COLUMN_CODE, "Pattern");
    table_add_column(out, COLUMN_MEASURE, text_format(self->memory, "%s: ms/MB", runs->items[0].label));
    add_ratio_columns(out, runs);
    for (size_t index = 0; index < cells->count; index++) {
        const cell *next = cells->items[index];
        table_add(out, next->corpus->name);
        table_add(out, route_caption(self->memory, self->data, next->route));
        table_add(out, next->pattern ? next->pattern->label : "");
        table_add_cell(out, next, METRIC_WALL);
        for (size_t other = 1; other < runs->count; other++) {
            add_ratio(out, compare_cell(next, &runs->items[other].data));
        }
    }
}

// The thesis's Figures 5.3 and 5.4: a group of bars for each run.
static void add_machines(document *self, const run_set *runs, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, KIND_PROCESS);
    table *out = document_add_table(self, &spec->heading);
    plot *figure = document_add_plot(self, spec, "bars");
    figure->subtitle = json_text_or(json_object_get(self->data->machine, "suite"), "conditions", "");
    figure->group_label = "machine or kernel set";
    figure->value_label = out->unit = metric_unit(spec->metric);
    table_add_note(out, text_format(self->memory,
                                    "In %s: the mean and sample standard deviation of all kept runs, over "
                                    "the cells that every run measured.",
                                    metric_unit(spec->metric)));
    table_add_column(out, COLUMN_TEXT, "Route");
    for (size_t run = 0; run < runs->count; run++) {
        table_add_column(out, COLUMN_MEASURE, runs->items[run].label);
    }
    for (size_t place = 0; place < routes.count; place++) {
        const cell_list cells = shared_cells(self->memory, runs, KIND_PROCESS, routes.items[place]);
        const char *caption = route_caption(self->memory, self->data, routes.items[place]);
        for (const named_run *run = runs->items; run < END_OF(runs->items, runs->count); run++) {
            summary times = {0};
            for (size_t index = 0; index < cells.count; index++) {
                if (document_covers_cell(self, spec, cells.items[index])) {
                    cell_summarise(cell_in(&run->data, cells.items[index]), spec->metric, &times);
                }
            }
            if (!times.count) {
                break;
            }
            if (run == runs->items) {
                table_add(out, caption);
            }
            table_add_measure(out, &times, metric_decimals(spec->metric));
            plot_add(self->memory, figure, "Measured here (mean ± s.d.)", run->label, caption, times.mean,
                     summary_deviation(&times));
        }
    }
}

bool comparison_add_machines(workspace *space, const string_list *directories, json_t *definition,
                             document *out, cz_error *error) {
    run_set runs;
    table_spec spec;
    if (!run_set_load(space, directories, &runs, error) ||
        !table_spec_parse(&space->memory, definition, &spec, error)) {
        return false;
    }
    for (named_run *run = runs.items; run < END_OF(runs.items, runs.count); run++) {
        const char *name = cpu_name(&space->memory, json_object_get(run->data.machine, "host"));
        const bool is_taken = run > runs.items && text_equal(name, runs.items[0].label);
        run->label = is_taken ? text_format(&space->memory, "%s, %s", name, run->label) : name;
        results_mark_ours(&space->memory, &run->data);
    }
    out->data = &runs.items[0].data;
    add_machines(out, &runs, &spec);
    return true;
}

static bool build(workspace *space, const string_list *directories, bool in_words, document *out,
                  cz_error *error) {
    run_set runs;
    if (!run_set_load(space, directories, &runs, error)) {
        return false;
    }
    for (size_t index = 0; in_words && index < runs.count; index++) {
        results_use_words(&runs.items[index].data);
    }
    const cell_list cells = shared_cells(&space->memory, &runs, KIND_PROCESS, NULL);
    if (!cells.count) {
        return error_set(error, ERROR_USAGE,
                         "these runs share no timed cell: the same corpus, route and pattern");
    }
    *out = run_set_document(&space->memory, &runs, "Comparison",
                            ASPECT_SOFTWARE | ASPECT_COUNTERS | ASPECT_INPUTS);
    out->introduction = text_format(
        &space->memory, "Each run against %s, over the %zu timed cells that all of them measured.",
        runs.items[0].label, cells.count);
    add_answer(out, &runs, &cells);
    run_set_add_inventory(out, &runs);
    add_whole(out, &runs);
    add_stages(out, &runs);
    const json_t *tables = json_object_get(json_object_get(out->data->machine, "suite"), "tables");
    for (size_t index = 0; index < json_array_size(tables); index++) {
        table_spec spec;
        if (!table_spec_parse(&space->memory, json_array_get(tables, index), &spec, error)) {
            return false;
        }
        if (text_equal(spec.kind, "machines")) {
            add_machines(out, &runs, &spec);
        }
    }
    add_cells(out, &runs, &cells);
    document_drop_empty(out);
    document_mark_busy(out);
    return true;
}

bool comparison_build(workspace *space, const string_list *directories, document *out, cz_error *error) {
    return build(space, directories, false, out, error);
}

bool comparison_build_part(workspace *space, const string_list *directories, page_part *part,
                           cz_error *error) {
    return build(space, directories, false, &part->report, error) &&
           build(space, directories, true, &part->plain, error);
}

bool comparison_write(workspace *space, const string_list *directories, const char *out, cz_error *error) {
    page_part part = {.directory = out};
    return comparison_build_part(space, directories, &part, error) && publish_files(space, &part, error) &&
           publish_answers(space, &part, 1, out, error);
}
