// Gains with their intervals: a column for each step, and a row for each group of cells. In a ladder the
// steps are rungs, each of which changes one thing, and the table says where the gain appears and goes.
#include <math.h>
#include <stdlib.h>

#include "harness/report/contrast.h"
#include "harness/results/noise.h"
#include "harness/support/json.h"

typedef struct {
    const char *label, *words, *change;
    contrast whole;
} step;

typedef struct {
    document *report;
    const table_spec *spec;
    string_list each; // what divides the cells into rows
    step *steps;
    size_t count;
    bool ladder;
    table *out;
    plot *figure;
} builder;

// Steps that the run did not measure are left out.
static void find_steps(builder *self) {
    arena *memory = self->report->memory;
    for (size_t index = 0; index < json_array_size(table_spec_value(self->spec, "steps")); index++) {
        json_t *definition = json_array_get(table_spec_value(self->spec, "steps"), index);
        table_spec *own = arena_new(memory, 1, sizeof *own);
        *own = table_spec_step(memory, self->spec, definition);
        const contrast whole = contrast_of(self->report, own);
        if (whole.count) {
            *APPEND(memory, self->steps, self->count) =
                (step){json_text_or(definition, "label", ""), json_text_or(definition, "words", NULL),
                       json_text_or(definition, "change", ""), whole};
        }
    }
}

// The paper's figure for the first step's baseline over that for its route, or NAN.
static double published_gain(const builder *self, const char *row) {
    const table_spec *first = self->steps[0].whole.spec;
    const string_list *sides[] = {&first->baselines, &first->routes};
    double times[COUNT_OF(sides)];
    for (size_t side = 0; side < COUNT_OF(sides); side++) {
        const char *column = sides[side]->count ? json_text_or(table_spec_value(first, "counterparts"),
                                                               sides[side]->items[0], "")
                                                : "";
        const char *text = published_entry(self->report->memory, published_table(self->report, first),
                                           grouping_of(first), row, column);
        times[side] = text ? strtod(text, NULL) : NAN;
    }
    return times[0] / times[1];
}

static const char *describe_course(const builder *self, const ratio_interval *gains) {
    arena *memory = self->report->memory;
    const run_noise noise = noise_of(self->report->data);
    if (noise.busy) {
        return speed_verdict_name(SPEED_BUSY);
    }
    string_list events = {0};
    for (size_t index = 0; index < self->count; index++) {
        const bool gains_here = gains[index].low > noise.floor;
        if (gains_here != (index > 0 && gains[index - 1].low > noise.floor)) {
            const char *event = !index                                ? "is there"
                                : gains_here                          ? "appears"
                                : gains[index].high < 1 / noise.floor ? "goes"
                                                                      : "is in doubt";
            string_list_add(memory, &events,
                            text_format(memory, "%s at %s", event, self->steps[index].label));
        }
    }
    if (events.count && gains[self->count - 1].low > noise.floor) {
        string_list_add(memory, &events, "stays");
    }
    return events.count ? string_list_join(memory, &events, ", ") : "never shows";
}

// The label is what the text and the tables call a rung, and means nothing by itself.
static const char *step_name(arena *owner, const step *self) {
    return self->words ? text_format(owner, "%s: %s", self->label, self->words) : self->label;
}

static const char *panel_name(const builder *self, const char *row) {
    const table_spec *spec = self->spec;
    return self->each.count == 1 && text_equal(self->each.items[0], "streams")
               ? text_format(self->report->memory, "%s: %s",
                             grouping_of(spec) == BY_BOTH ? "character/byte streams" : "streams", row)
               : row;
}

// A NULL row stands for all of them.
static void add_row(const builder *self, const char *row, bool only_matching) {
    arena *memory = self->report->memory;
    ratio_interval *gains = arena_new(memory, self->count, sizeof *gains);
    const contrast first = row ? contrast_row(memory, &self->steps[0].whole, row) : self->steps[0].whole;
    const size_t matching = contrast_matching(memory, &first).count;
    if (only_matching && (!matching || matching == first.count)) {
        return;
    }
    table_add(self->out, row ? row : only_matching ? "all that match" : "all");
    table_add(self->out, text_format(memory, "%zu of %zu", matching, only_matching ? matching : first.count));
    if (table_spec_value(self->spec, "published")) {
        const double gain = row ? published_gain(self, row) : NAN;
        table_add(self->out, isfinite(gain) ? text_format(memory, "%.2f", gain) : "");
        if (row && isfinite(gain)) {
            plot_add(memory, self->figure, panel_name(self, row), "as published", "published", gain, 1);
        }
    }
    for (size_t index = 0; index < self->count; index++) {
        const step *next = &self->steps[index];
        const contrast part = row             ? contrast_row(memory, &next->whole, row)
                              : only_matching ? contrast_matching(memory, &next->whole)
                                              : next->whole;
        gains[index] = contrast_estimate(&part, 0.95);
        table_add(self->out, interval_text(memory, gains[index]));
        if (row && gains[index].ratio > 0) {
            plot_add(memory, self->figure, panel_name(self, row), step_name(memory, next), "measured here",
                     gains[index].ratio,
                     isnan(gains[index].high) ? 1 : gains[index].high / gains[index].ratio);
        }
    }
    if (self->ladder) {
        table_add(self->out, describe_course(self, gains));
    }
}

static void add_rungs(const builder *self) {
    arena *memory = self->report->memory;
    table *out = document_add_table(
        self->report, &(table_heading){.name = text_format(memory, "%s-rungs", self->spec->heading.name),
                                       .title = "The rungs",
                                       .detail = self->spec->heading.detail});
    table_add_column(out, COLUMN_TEXT, "Rung");
    table_add_column(out, COLUMN_TEXT, "Route");
    table_add_column(out, COLUMN_TEXT, "Baseline");
    table_add_column(out, COLUMN_TEXT, "The one change");
    for (const step *next = self->steps; next < END_OF(self->steps, self->count); next++) {
        table_add(out, next->label);
        table_add(out, route_list_name(memory, &next->whole.routes));
        table_add(out, route_list_name(memory, &next->whole.baselines));
        table_add(out, next->change);
    }
}

static void add_columns(const builder *self) {
    const table_spec *spec = self->spec;
    arena *memory = self->report->memory;
    table *out = self->out;
    const char *rows = string_list_join(memory, &self->each, ", ");
    table_add_column(out, COLUMN_TEXT,
                     grouping_of(spec) == BY_BOTH && text_equal(rows, "streams") ? "CC/BCC" : rows);
    table_add_column(out, COLUMN_NUMBER, "cells that match");
    if (table_spec_value(spec, "published")) {
        table_add_column(out, COLUMN_NUMBER, "published");
    }
    table_add_note(
        out, text_format(memory,
                         "Each figure is the baseline's cost over the route's, so above 1 the route gains: "
                         "%s of paired runs, with its 95%% interval.",
                         json_is_true(table_spec_value(spec, "pooled")) ? "the summed costs"
                                                                        : "the geometric mean"));
    for (const step *next = self->steps; next < END_OF(self->steps, self->count); next++) {
        table_add_column(out, COLUMN_NUMBER, self->report->in_words ? step_name(memory, next) : next->label);
        if (!self->ladder) {
            table_add_note(out, text_format(memory, "%s: %s against %s.", next->label,
                                            route_list_name(memory, &next->whole.routes),
                                            route_list_name(memory, &next->whole.baselines)));
        }
        if (next->whole.left_out) {
            table_add_note(out, text_format(memory, "%s leaves out %zu cells that have no measurement.",
                                            next->label, next->whole.left_out));
        }
    }
    if (self->ladder) {
        table_add_column(out, COLUMN_TEXT, "The gain");
    }
    document_note_conditions(self->report, spec, out);
}

static void build(builder *self) {
    self->each = table_spec_list(self->report->memory, self->spec, "each");
    find_steps(self);
    if (!self->count) {
        return;
    }
    if (self->ladder) {
        add_rungs(self);
    }
    self->out = document_add_table(self->report, &self->spec->heading);
    self->figure = document_add_plot(self->report, self->spec, "panels");
    self->figure->group_label = "";
    self->figure->value_label = "gain (95% interval)";
    self->figure->logarithmic = self->figure->factors = true;
    add_columns(self);
    const string_list rows = contrast_rows(self->report->memory, &self->steps[0].whole);
    for (size_t index = 0; self->each.count && index < rows.count; index++) {
        add_row(self, rows.items[index], false);
    }
    add_row(self, NULL, false);
    add_row(self, NULL, true);
}

void build_gains(document *self, const table_spec *spec) {
    build(&(builder){.report = self, .spec = spec});
}

void build_ladder(document *self, const table_spec *spec) {
    build(&(builder){.report = self, .spec = spec, .ladder = true});
}
