#include "harness/report/duel.h"

#include "harness/support/json.h"

const cell *duel_cell(const results *data, cell_kind kind, const entry *corpus, const entry *route,
                      const entry *pattern) {
    const cell *own = results_cell(data, kind, corpus, route, pattern);
    return own ? own : results_cell(data, kind, corpus, route, NULL);
}

double duel_stage_cost(const cell *profile, size_t round, const json_t *stages) {
    double total = 0;
    for (size_t index = 0; index < profile->stage_count; index++) {
        const stage_sample *row = profile->stages[index];
        if (row->key.run == profile->kept[round]->key.run &&
            (!json_array_size(stages) || json_has_string(stages, row->stage)) &&
            (text_equal(row->counter, "cycles") || text_equal(row->counter, "tsc_ticks"))) {
            total += (double)row->value;
        }
    }
    return total;
}

double duel_cost(const table_spec *spec, const cell *source, size_t round) {
    const sample *run = source->kept[round];
    if (source->kind == KIND_PROFILE && !table_spec_value(spec, "metric")) {
        return duel_stage_cost(source, round, table_spec_value(spec, "stages"));
    }
    // A cost is the smaller the better, so a compressor's is its size.
    return spec->metric == METRIC_RATIO ? (double)run->count
                                        : sample_value(run, spec->metric, corpus_bytes(source->corpus));
}

static bool same_point(const entry *one, const entry *other) {
    const double length = entry_parameter(one, "length");
    return one == other || (length > 0 && length == entry_parameter(other, "length") &&
                            entry_parameter(one, "strings") == entry_parameter(other, "strings"));
}

// The costs of the runs up to number `last`. Empty if a draw failed, since the rest would be another test.
static summary costs_until(const results *data, const table_spec *spec, const cell *source, bool pools_draws,
                           uint64_t last) {
    summary costs = {0};
    const cell *first = pools_draws ? data->cells : source;
    for (const cell *next = first; next < first + (pools_draws ? data->cell_count : 1); next++) {
        if (next->route != source->route || next->corpus != source->corpus || next->kind != source->kind ||
            (next != source &&
             !(same_point(next->pattern, source->pattern) && table_spec_covers(spec, next->pattern)))) {
            continue;
        }
        if (next->failure) {
            return (summary){0};
        }
        for (size_t round = 0; round < next->kept_count && (!round || next->kept[round]->key.run <= last);
             round++) {
            summary_add(&costs, duel_cost(spec, next, round));
        }
    }
    return costs;
}

champion duel_champion(const results *data, const table_spec *spec, const route_list *side,
                       duel_ground ground) {
    const uint64_t last = json_count_or(json_object_get(data->machine, "suite"), "runs", 0) - 1;
    champion best = {0};
    for (size_t index = 0; index < side->count; index++) {
        const cell *next = duel_cell(data, spec->cells, ground.corpus, side->items[index], ground.pattern);
        const summary costs = next ? costs_until(data, spec, next, ground.pools_draws, last) : (summary){0};
        if (cell_is_measured(next) && costs.mean > 0 && (!best.cell || costs.mean < best.costs.mean)) {
            best = (champion){next, costs};
        }
    }
    return best;
}

static uint64_t last_run(const cell *source) {
    return source->kept[source->kept_count - 1]->key.run;
}

duel duel_between(const results *data, const table_spec *spec, champion route, champion baseline,
                  bool pools_draws) {
    duel self = {.route = route, .baseline = baseline};
    if (route.cell && baseline.cell) {
        const uint64_t ours = last_run(route.cell), theirs = last_run(baseline.cell);
        const uint64_t shared = ours < theirs ? ours : theirs;
        self.route.costs = costs_until(data, spec, route.cell, pools_draws, shared);
        self.baseline.costs = costs_until(data, spec, baseline.cell, pools_draws, shared);
    }
    if (self.route.costs.mean > 0 && self.baseline.costs.mean > 0) {
        self.ratio = self.baseline.costs.mean / self.route.costs.mean;
        self.deviation = ratio_deviation(&self.baseline.costs, &self.route.costs);
    }
    return self;
}

duel duel_hold(const results *data, const table_spec *spec, const route_list *routes,
               const route_list *baselines, duel_ground ground) {
    return duel_between(data, spec, duel_champion(data, spec, routes, ground),
                        duel_champion(data, spec, baselines, ground), ground.pools_draws);
}
