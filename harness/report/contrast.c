#include "harness/report/contrast.h"

#include <math.h>

#include "harness/report/duel.h"
#include "harness/support/corpus_name.h"
#include "harness/support/json.h"

static bool any_ran(const results *data, const table_spec *spec, const route_list *side, const entry *corpus,
                    const entry *pattern) {
    bool found = false;
    for (size_t index = 0; index < side->count; index++) {
        found = found || results_cell(data, spec->cells, corpus, side->items[index], pattern);
    }
    return found;
}

static void add_pairs(const document *report, const entry *corpus, const entry *pattern, contrast *self) {
    const results *data = report->data;
    const table_spec *spec = self->spec;
    if (!self->baselines.count) {
        for (size_t index = 0; index < self->routes.count; index++) {
            const cell *next = results_cell(data, spec->cells, corpus, self->routes.items[index], pattern);
            if (cell_is_measured(next)) {
                *APPEND(report->memory, self->pairs, self->count) = (cell_pair){next, NULL};
            } else {
                self->left_out += next != NULL;
            }
        }
    } else if (any_ran(data, spec, &self->routes, corpus, pattern) ||
               any_ran(data, spec, &self->baselines, corpus, pattern)) {
        const duel held =
            duel_hold(data, spec, &self->routes, &self->baselines, (duel_ground){corpus, pattern, true});
        const cell_pair pair = {held.route.cell, held.baseline.cell};
        if (pair.route && pair.baseline) {
            *APPEND(report->memory, self->pairs, self->count) = pair;
        } else {
            self->left_out += pattern != NULL;
        }
    }
}

// The best of fewer routes would be another test, so a side is whole or absent. Returns what it lacks.
static const char *find_side(const document *report, const table_spec *spec, const string_list *names,
                             route_list *side) {
    const results *data = report->data;
    *side = (route_list){0};
    for (size_t index = 0; index < names->count; index++) {
        const entry *route = entry_named(&data->routes, names->items[index]);
        const sample *failure = NULL;
        bool measured = false;
        for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
            if (next->route == route && next->kind == spec->cells) {
                measured = measured || cell_is_measured(next);
                failure = next->failure ? next->failure : failure;
            }
        }
        if (!measured) {
            return text_format(
                report->memory, "route %s is %s", names->items[index],
                failure ? text_format(report->memory, "marked '%s'", run_status_name(failure->status))
                        : "not in this run");
        }
        *APPEND(report->memory, side->items, side->count) = route;
    }
    return NULL;
}

static void add_all_pairs(const document *report, contrast *self) {
    const results *data = report->data;
    const table_spec *spec = self->spec;
    bool refused = false;
    for (const entry *corpus = data->corpora.items; corpus < END_OF(data->corpora.items, data->corpora.count);
         corpus++) {
        // A figure about one kind of text says nothing about another.
        if (!document_covers(report, spec, corpus) ||
            (spec->filter.corpora.count && !corpus_is_named(corpus->name, &spec->filter.corpora))) {
            continue;
        }
        if (text_equal(spec->kind, "claim") && corpus_is_generated(corpus)) {
            refused = true;
            continue;
        }
        add_pairs(report, corpus, NULL, self);
        for (size_t index = 0; index < data->patterns.count; index++) {
            if (table_spec_covers(spec, &data->patterns.items[index])) {
                add_pairs(report, corpus, &data->patterns.items[index], self);
            }
        }
    }
    self->lacking = self->count ? NULL
                    : refused   ? "its text here is generated, which decides no verdict"
                                : "this run lacks its corpora or patterns";
}

static bool is_pooled(const table_spec *spec) {
    return json_is_true(table_spec_value(spec, "pooled"));
}

// The baseline that is hardest to beat over all patterns together.
static contrast with_best_baseline(const document *report, const contrast *whole) {
    contrast best = *whole;
    double least = INFINITY;
    for (size_t index = 0; index < whole->baselines.count; index++) {
        contrast next = {
            .spec = whole->spec, .routes = whole->routes, .baselines = {&whole->baselines.items[index], 1}};
        add_all_pairs(report, &next);
        const double gain = contrast_estimate(&next, 0.95).ratio;
        if (!next.left_out && gain < least) {
            least = gain;
            best = next;
        }
    }
    return best;
}

contrast contrast_of(const document *report, const table_spec *spec) {
    contrast self = {.spec = spec};
    self.lacking = find_side(report, spec, &spec->routes, &self.routes);
    const string_list stand_ins = table_spec_list(report->memory, spec, "stand_ins");
    if (self.lacking && stand_ins.count) {
        self.lacking = find_side(report, spec, &stand_ins, &self.routes);
    }
    self.lacking = self.lacking ? self.lacking : find_side(report, spec, &spec->baselines, &self.baselines);
    if (!self.lacking) {
        add_all_pairs(report, &self);
    }
    return !self.lacking && is_pooled(spec) ? with_best_baseline(report, &self) : self;
}

static const cell *searching_cell(const cell_pair *pair) {
    return pair->route->pattern || !pair->baseline ? pair->route : pair->baseline;
}

static const char *row_of(arena *owner, const table_spec *spec, const cell_pair *pair) {
    const cell *source = searching_cell(pair);
    string_list parts = {0};
    const string_list each = table_spec_list(owner, spec, "each");
    for (size_t index = 0; index < each.count; index++) {
        const char *key = each.items[index];
        string_list_add(owner, &parts,
                        text_equal(key, "corpus")    ? corpus_stem(owner, source->corpus->name)
                        : text_equal(key, "streams") ? group_of(owner, spec, source->pattern)
                        : text_equal(key, "pattern")
                            ? (source->pattern ? source->pattern->label : "")
                            : text_format(owner, "%s %g", key, entry_parameter(source->pattern, key)));
    }
    return string_list_join(owner, &parts, ", ");
}

string_list contrast_rows(arena *owner, const contrast *whole) {
    string_list rows = {0};
    for (size_t index = 0; index < whole->count; index++) {
        const char *row = row_of(owner, whole->spec, &whole->pairs[index]);
        if (!string_list_has(&rows, row)) {
            string_list_add(owner, &rows, row);
        }
    }
    groups_sort(&rows);
    return rows;
}

// NULL for `row` asks for the pairs that select a line.
static contrast part_of(arena *owner, const contrast *whole, const char *row) {
    contrast part = *whole;
    part.pairs = NULL;
    part.count = 0;
    for (size_t index = 0; index < whole->count; index++) {
        const cell_pair *pair = &whole->pairs[index];
        if (row ? text_equal(row_of(owner, whole->spec, pair), row)
                : searching_cell(pair)->kept[0]->count > 0) {
            *APPEND(owner, part.pairs, part.count) = *pair;
        }
    }
    return part;
}

contrast contrast_row(arena *owner, const contrast *whole, const char *row) {
    return part_of(owner, whole, row);
}

contrast contrast_matching(arena *owner, const contrast *whole) {
    return part_of(owner, whole, NULL);
}

bool contrast_is_exact(const contrast *self) {
    return self->spec->metric == METRIC_RATIO || table_spec_value(self->spec, "operations");
}

size_t contrast_rounds(const contrast *self) {
    size_t rounds = self->count ? SIZE_MAX : 0;
    for (size_t index = 0; index < self->count; index++) {
        const cell *sides[] = {self->pairs[index].route, self->pairs[index].baseline};
        for (size_t side = 0; side < COUNT_OF(sides); side++) {
            rounds = sides[side] && sides[side]->kept_count < rounds ? sides[side]->kept_count : rounds;
        }
    }
    return rounds;
}

static double percentile_of(const cell *profile, const char *name, uint32_t percent) {
    char counter[16];
    snprintf(counter, sizeof counter, "p%u", percent);
    for (size_t index = 0; index < profile->stage_count; index++) {
        if (text_equal(profile->stages[index]->stage, name) &&
            text_equal(profile->stages[index]->counter, counter)) {
            return (double)profile->stages[index]->value;
        }
    }
    return NAN;
}

// zearch bounds a rule's operations by the cube of the states, and an axiom symbol's by their square.
static double percent_of_bound(const table_spec *spec, const cell *profile) {
    const char *counter = table_spec_text(spec, "operations");
    const double power = text_equal(counter, "rule_operations") ? 3 : 2;
    return 100 *
           percentile_of(profile, counter, (uint32_t)json_count_or(spec->definition, "percentile", 50)) /
           pow(percentile_of(profile, "states", 100), power);
}

static double round_value(const contrast *self, size_t round) {
    const table_spec *spec = self->spec;
    double logarithms = 0, sum = 0, total = 0;
    for (size_t index = 0; index < self->count; index++) {
        const cell_pair *pair = &self->pairs[index];
        if (pair->baseline && is_pooled(spec)) {
            sum += duel_cost(spec, pair->baseline, round);
            total += duel_cost(spec, pair->route, round);
        } else if (pair->baseline) {
            logarithms += log(duel_cost(spec, pair->baseline, round) / duel_cost(spec, pair->route, round));
        } else if (table_spec_value(spec, "operations")) {
            sum += percent_of_bound(spec, pair->route);
            total++;
        } else {
            sum += 100 * duel_cost(spec, pair->route, round);
            total += duel_stage_cost(pair->route, round, NULL);
        }
    }
    return self->baselines.count && !is_pooled(spec) ? exp(logarithms / (double)self->count) : sum / total;
}

ratio_interval contrast_estimate(const contrast *self, double confidence) {
    const size_t rounds = contrast_rounds(self);
    const double first = rounds ? round_value(self, 0) : NAN;
    // A stage that never runs has a share of 0 in every round, which has no logarithm.
    if (contrast_is_exact(self) || first == 0) {
        return (ratio_interval){first, first, first};
    }
    summary logarithms = {0};
    for (size_t round = 0; round < rounds; round++) {
        summary_add(&logarithms, log(round_value(self, round)));
    }
    return paired_ratio(&logarithms, confidence);
}

const char *interval_text(arena *owner, ratio_interval figure) {
    const double size = fabs(figure.ratio);
    const int decimals = size >= 10 ? 1 : 2;
    if (!isfinite(figure.ratio)) {
        return NO_VALUE;
    }
    if (figure.low == figure.high) {
        return text_format(owner, "%.*f", size > 0.99 && size < 1.01 ? 4 : decimals, figure.ratio);
    }
    return isnan(figure.low) ? text_format(owner, "%.*f (one run)", decimals, figure.ratio)
                             : text_format(owner, "%.*f (%.*f%s%.*f)", decimals, figure.ratio, decimals,
                                           figure.low, figure.low < 0 ? " to " : "–", decimals, figure.high);
}
