#include "harness/compare/gate.h"

#include <math.h>

#include "core/base/bits.h"
#include "harness/support/inference.h"

// A suspect is looked at again after this many more pairs each time.
static const uint32_t further_pairs[] = {15, 25, 50};
enum { LOOKS = COUNT_OF(further_pairs) + 1 };
// Threads can change a count of instructions, so one over the threshold must come again in this many pairs.
enum { CONFIRMING_PAIRS = 2 };
// Choosing suspects favours those that noise has pushed up, so a slowdown must show again in these fresh
// pairs.
enum { FRESH_PAIRS = 30 };
static const double fresh_significance = 0.05;
// The chance of any false alarm in a run is at most this.
static const double significance = 0.01;

static double figure_of(const sample *run, gate_metric measure) {
    const process_cost *cost = &run->cost;
    return measure == GATE_INSTRUCTIONS
               ? (double)cost->instructions
               : (double)(measure == GATE_CPU ? cost->user_ns + cost->system_ns : cost->wall_ns) / 1e6;
}

static void weigh(judgement *self, const gate_rules *options, size_t cell_count) {
    const bool exact = options->metric == GATE_INSTRUCTIONS;
    const size_t runs = min_size(self->cells[BASE_LANE]->finished, self->cells[NEW_LANE]->finished);
    double slowdowns[MOST_RANKED_VALUES], gains[MOST_RANKED_VALUES];
    for (size_t run = exact ? 0 : 1; run < runs && self->pairs < MOST_RANKED_VALUES; run++) {
        const double base = figure_of(&self->cells[BASE_LANE]->samples[run], options->metric);
        const double changed = figure_of(&self->cells[NEW_LANE]->samples[run], options->metric);
        summary_add(&self->figures[BASE_LANE], base);
        summary_add(&self->figures[NEW_LANE], changed);
        if (base > 0 && changed > 0) {
            slowdowns[self->pairs] = log(changed / base);
            gains[self->pairs++] = log(base / changed);
        }
    }
    self->change = expm1(robust_centre(slowdowns, self->pairs));
    self->p = exact ? 0
                    : fmin(1, (double)(cell_count * LOOKS) *
                                  signed_rank_p(self->change > 0 ? slowdowns : gains, self->pairs));
    if (!self->pairs) {
        self->finding = FINDING_SKIPPED;
    } else if (100 * self->change > options->threshold) {
        self->finding = self->p < significance ? FINDING_SLOWER : FINDING_UNSURE;
    } else if (-100 * self->change > options->threshold && self->p < significance) {
        self->finding = FINDING_FASTER;
    }
}

static judgement judge(const session *work, const gate_rules *options, size_t index) {
    judgement self = {
        .cells = {&work->lanes[BASE_LANE].cells.cells[index], &work->lanes[NEW_LANE].cells.cells[index]}};
    const run_status base = cell_status(self.cells[BASE_LANE]), changed = cell_status(self.cells[NEW_LANE]);
    if (base == STATUS_OK && changed == STATUS_OK) {
        weigh(&self, options, work->lanes[0].cells.count);
    } else {
        self.finding = base == STATUS_OK || base == STATUS_WRONG || cell_has_failed(self.cells[NEW_LANE])
                           ? FINDING_BROKEN
                           : FINDING_SKIPPED;
    }
    return self;
}

// Noise can hide a slowdown in few runs, so half the threshold is enough for more.
static uint32_t pairs_wanted(const judgement *judged, const gate_rules *options, size_t look) {
    if (options->metric == GATE_INSTRUCTIONS) {
        return look == 0 && judged->finding == FINDING_SLOWER ? CONFIRMING_PAIRS : 0;
    }
    const bool suspect = judged->finding == FINDING_UNSURE ||
                         (judged->finding == FINDING_NONE && 200 * judged->change > options->threshold);
    return suspect && look + 1 < LOOKS ? further_pairs[look] : 0;
}

static bool shows_again(const judgement *judged, const gate_rules *options) {
    double slowdowns[FRESH_PAIRS];
    const scheduled_cell *base = judged->cells[BASE_LANE], *changed = judged->cells[NEW_LANE];
    for (size_t index = 0; index < FRESH_PAIRS; index++) {
        const double before = figure_of(&base->samples[base->finished - 1 - index], options->metric);
        const double after = figure_of(&changed->samples[changed->finished - 1 - index], options->metric);
        slowdowns[index] = before > 0 && after > 0 ? log(after / before) : 0;
    }
    return 200 * expm1(robust_centre(slowdowns, FRESH_PAIRS)) > options->threshold &&
           signed_rank_p(slowdowns, FRESH_PAIRS) < fresh_significance;
}

static void add_pairs(session *work, size_t index, uint32_t pairs) {
    work->lanes[BASE_LANE].cells.cells[index].runs += pairs;
    work->lanes[NEW_LANE].cells.cells[index].runs += pairs;
}

static bool confirm_times(session *work, const gate_rules *options, judgement *all, cz_error *error) {
    const size_t count = work->lanes[0].cells.count;
    for (size_t index = 0; index < count; index++) {
        add_pairs(work, index, all[index].finding == FINDING_SLOWER ? FRESH_PAIRS : 0);
    }
    if (!run_lanes(work->lanes, GATE_LANES, error)) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        if (all[index].finding == FINDING_SLOWER) {
            all[index] = judge(work, options, index);
            if (all[index].finding != FINDING_BROKEN && all[index].finding != FINDING_SKIPPED) {
                all[index].finding = shows_again(&all[index], options) ? FINDING_SLOWER : FINDING_UNSURE;
            }
        }
    }
    return true;
}

const judgement *gate_run(session *work, const gate_rules *options, bool has_failed, cz_error *error) {
    const size_t count = work->lanes[0].cells.count;
    judgement *all = arena_new(&work->space->memory, count, sizeof *all);
    for (size_t look = 0, suspects = count; look < LOOKS && suspects; look++) {
        if (!run_lanes(work->lanes, GATE_LANES, error)) {
            return NULL;
        }
        suspects = 0;
        for (size_t index = 0; index < count; index++) {
            all[index] = judge(work, options, index);
            const uint32_t more = has_failed ? 0 : pairs_wanted(&all[index], options, look);
            suspects += more > 0;
            add_pairs(work, index, more);
        }
        if (suspects) {
            fprintf(stderr, "Running %zu suspect cell%s again\n", suspects, suspects == 1 ? "" : "s");
        }
    }
    return options->metric == GATE_INSTRUCTIONS || confirm_times(work, options, all, error) ? all : NULL;
}
