// The best of some routes against the best of others, for each length and number of drawn strings.
#include "harness/report/axis.h"
#include "harness/report/duel.h"
#include "harness/results/noise.h"
#include "harness/support/corpus_name.h"

typedef struct {
    const entry *corpus;
    double strings, length;
} point;

static duel duel_at(const document *self, const table_spec *spec, point where) {
    const entry_list *patterns = &self->data->patterns;
    const route_list routes = document_routes(self, &spec->routes, spec->cells);
    const route_list baselines = document_routes(self, &spec->baselines, spec->cells);
    for (const entry *next = patterns->items; next < END_OF(patterns->items, patterns->count); next++) {
        if (entry_parameter(next, "strings") == where.strings &&
            entry_parameter(next, "length") == where.length && table_spec_covers(spec, next)) {
            return duel_hold(self->data, spec, &routes, &baselines, (duel_ground){where.corpus, next, true});
        }
    }
    return (duel){0};
}

static axis values_of(const document *self, const table_spec *spec, const char *parameter) {
    axis values = {0};
    for (size_t index = 0; index < self->data->patterns.count; index++) {
        const entry *pattern = &self->data->patterns.items[index];
        if (table_spec_covers(spec, pattern)) {
            axis_add(self->memory, &values, entry_parameter(pattern, parameter));
        }
    }
    return values;
}

static void add_verdict(table *out, const json_t *claim, double saving, const run_noise *noise) {
    if (!claim) {
        table_add(out, NO_VALUE);
        table_add(out, NO_VALUE);
        return;
    }
    const double lowest = json_number_value(json_array_get(claim, 0)),
                 highest = json_number_value(json_array_get(claim, 1));
    table_add(out, text_format(out->owner, "%g to %g", lowest, highest));
    const speed_verdict word = speed_judge(
        (ratio_interval){100 / (100 - saving), 100 / (100 - saving), 100 / (100 - saving)}, noise);
    table_add(out, word == SPEED_BUSY     ? speed_verdict_name(word)
                   : saving > highest     ? "yes, and more"
                   : saving >= lowest     ? "yes"
                   : word == SPEED_FASTER ? "no, saves less"
                   : word == SPEED_SLOWER ? "no, slower"
                                          : "no");
}

static void add_saving(const document *self, const table_spec *spec, point where, table *out) {
    const duel held = duel_at(self, spec, where);
    if (held.ratio <= 0) {
        return;
    }
    const double saving = 100 * (1 - 1 / held.ratio);
    table_add(out, where.corpus->name);
    table_add(out, text_format(self->memory, "%g", where.strings));
    table_add(out, text_format(self->memory, "%g", where.length));
    table_add(out, held.route.cell->route->label);
    table_add_measure(out, &held.route.costs, metric_decimals(spec->metric));
    table_add(out, held.baseline.cell->route->label);
    table_add_measure(out, &held.baseline.costs, metric_decimals(spec->metric));
    table_add(out, text_format(self->memory, "%.1f", saving));
    if (table_spec_value(spec, "claims")) {
        const run_noise noise = noise_of(self->data);
        add_verdict(
            out,
            json_object_get(table_spec_value(spec, "claims"), corpus_stem(self->memory, where.corpus->name)),
            saving, &noise);
    }
}

void build_savings(document *self, const table_spec *spec) {
    static const table_column columns[] = {{COLUMN_TEXT, "Corpus"},
                                           {COLUMN_NUMBER, "r"},
                                           {COLUMN_NUMBER, "m"},
                                           {COLUMN_TEXT, "Best route"},
                                           {COLUMN_MEASURE, "Route's figure"},
                                           {COLUMN_TEXT, "Best baseline"},
                                           {COLUMN_MEASURE, "Baseline's figure"},
                                           {COLUMN_NUMBER, "% less time"}};
    const axis strings = values_of(self, spec, "strings"), lengths = values_of(self, spec, "length");
    table *out = document_add_table(self, &spec->heading);
    table_add_note(
        out,
        text_format(self->memory,
                    "For r strings of m bytes, in %s: the mean and sample standard deviation over the draws.",
                    metric_unit(spec->metric)));
    document_note_conditions(self, spec, out);
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(out, columns[index].type, columns[index].heading);
    }
    if (table_spec_value(spec, "claims")) {
        table_add_column(out, COLUMN_NUMBER, "published, %");
        table_add_column(out, COLUMN_TEXT, "Holds here");
    }
    for (size_t place = 0; place < self->data->corpora.count; place++) {
        const entry *corpus = &self->data->corpora.items[place];
        for (size_t row = 0; document_covers(self, spec, corpus) && row < strings.count; row++) {
            for (size_t column = 0; column < lengths.count; column++) {
                add_saving(self, spec, (point){corpus, strings.values[row], lengths.values[column]}, out);
            }
        }
    }
}

static const char *listed(arena *owner, const string_list *lengths) {
    return lengths->count ? string_list_join(owner, lengths, ", ") : "none";
}

static void add_range(const document *self, const table_spec *spec, point where, const axis *lengths,
                      table *out, plot *figure) {
    arena *memory = self->memory;
    const char *strings = text_format(memory, "%g", where.strings);
    const run_noise noise = noise_of(self->data);
    string_list won = {0}, lost = {0};
    bool any = false;
    for (size_t index = 0; index < lengths->count; index++) {
        where.length = lengths->values[index];
        const duel held = duel_at(self, spec, where);
        if (held.ratio > 0) {
            const double ratio = 1 / held.ratio;
            const speed_verdict word =
                speed_judge((ratio_interval){held.ratio, held.ratio, held.ratio}, &noise);
            any = true;
            if (word == SPEED_FASTER || word == SPEED_SLOWER) {
                string_list_add(memory, word == SPEED_FASTER ? &won : &lost,
                                text_format(memory, "%g", where.length));
            }
            plot_add(memory, figure, where.corpus->name, strings, text_format(memory, "m = %g", where.length),
                     ratio, ratio_deviation(&held.route.costs, &held.baseline.costs));
        }
    }
    if (any) {
        table_add(out, where.corpus->name);
        table_add(out, strings);
        table_add(out, listed(memory, &won));
        table_add(out, listed(memory, &lost));
        plot_add(memory, figure, where.corpus->name, strings, "equal time", 1, 0);
    }
}

void build_ranges(document *self, const table_spec *spec) {
    const axis strings = values_of(self, spec, "strings"), lengths = values_of(self, spec, "length");
    table *out = document_add_table(self, &spec->heading);
    plot *figure = document_add_plot(self, spec, "lines");
    figure->group_label = axis_label("strings");
    figure->value_label = "best route's time ÷ best baseline's";
    figure->logarithmic = true;
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_NUMBER, "r");
    table_add_column(out, COLUMN_TEXT, "Lengths m at which the best route is faster");
    table_add_column(out, COLUMN_TEXT, "Lengths at which the best baseline is");
    for (size_t place = 0; place < self->data->corpora.count; place++) {
        const entry *corpus = &self->data->corpora.items[place];
        for (size_t row = 0; document_covers(self, spec, corpus) && row < strings.count; row++) {
            add_range(self, spec, (point){corpus, strings.values[row], 0}, &lengths, out, figure);
        }
    }
}
