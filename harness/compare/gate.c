#include "harness/compare/gate.h"

#include <math.h>

#include "harness/support/inference.h"

// In each pass, a suspect is looked at again after this many more pairs each time.
enum { LOOKS = 4 };
static const uint32_t further_pairs[PASS_END][LOOKS] = {
    [PASS_RESOURCES] = {7}, [PASS_INSTRUCTIONS] = {1, 6}, [PASS_TIME] = {15, 25, 50}};

// Choosing suspects favours those that noise has pushed up, so a slowdown must show again in these fresh
// pairs.
enum { FRESH_PAIRS = 30 };
static const double fresh_significance = 0.05;

// The chance of any false alarm about time in a run is at most this.
static const double significance = 0.01;

static void weigh_times(const gate *self, figure_list slowdowns, judgement *out) {
    const double threshold = self->thresholds[out->measure];
    out->change = expm1(robust_centre(slowdowns.values, slowdowns.count));
    for (size_t index = 0; out->change <= 0 && index < slowdowns.count; index++) {
        slowdowns.values[index] = -slowdowns.values[index];
    }
    out->p = fmin(1, (double)(self->cell_count * LOOKS) * signed_rank_p(slowdowns.values, slowdowns.count));
    out->finding = 100 * out->change > threshold ? (out->p < significance ? FINDING_SLOWER : FINDING_UNSURE)
                   : -100 * out->change > threshold && out->p < significance ? FINDING_FASTER
                                                                             : FINDING_NONE;
}

// Threads and pipes make a count vary, so every run of one build must be beyond every run of the other.
static void weigh_counts(const gate *self, figure_span base, figure_span changed, judgement *out) {
    out->change = changed.middle / base.middle - 1;
    if (100 * fabs(out->change) > self->thresholds[out->measure] &&
        fabs(changed.middle - base.middle) > gate_metrics[out->measure].least) {
        out->finding = changed.least > base.most   ? FINDING_SLOWER
                       : changed.most < base.least ? FINDING_FASTER
                       : out->change > 0           ? FINDING_UNSURE
                                                   : FINDING_NONE;
    }
}

static finding judge_failure(const scheduled_cell *base, const scheduled_cell *changed) {
    const bool alike =
        cell_status(base) == cell_status(changed) &&
        base->samples[base->finished - 1].count == changed->samples[changed->finished - 1].count;
    return cell_status(base) == STATUS_OK ? FINDING_BROKEN
           : !cell_has_failed(changed)    ? FINDING_SKIPPED
           : alike                        ? FINDING_BOTH_FAIL
                                          : FINDING_BROKEN;
}

static judgement judge(const gate *self, gate_metric measure, size_t index) {
    const session *work = self->passes.of[gate_metrics[measure].pass];
    judgement out = {
        .cells = {&work->lanes[BASE_LANE].cells.cells[index], &work->lanes[NEW_LANE].cells.cells[index]},
        .measure = measure};
    if (cell_status(out.cells[BASE_LANE]) != STATUS_OK || cell_status(out.cells[NEW_LANE]) != STATUS_OK) {
        out.finding = judge_failure(out.cells[BASE_LANE], out.cells[NEW_LANE]);
        return out;
    }
    arena scratch = {0};
    figure_span spans[GATE_LANES];
    for (size_t side = 0; side < GATE_LANES; side++) {
        const figure_list figures = pass_figures(&scratch, out.cells[side], measure);
        spans[side] = figure_span_of(&scratch, figures);
        for (size_t run = 0; run < figures.count; run++) {
            summary_add(&out.figures[side], figures.values[run]);
        }
    }
    const figure_list slowdowns = pass_log_ratios(&scratch, work, index, measure);
    out.pairs = slowdowns.count;
    if (!out.pairs) {
        out.finding = FINDING_SKIPPED;
    } else if (gate_metrics[measure].pass == PASS_TIME) {
        weigh_times(self, slowdowns, &out);
    } else {
        weigh_counts(self, spans[BASE_LANE], spans[NEW_LANE], &out);
    }
    arena_free(&scratch);
    return out;
}

// Whether the runs of each build agree far more closely than the threshold asks.
static bool is_steady(const gate *self, const judgement *found) {
    const summary *figures = found->figures;
    return found->pairs > 1 &&
           100 * (summary_deviation(&figures[BASE_LANE]) + summary_deviation(&figures[NEW_LANE])) <
               self->thresholds[found->measure] / 50 * figures[BASE_LANE].mean;
}

// Noise can hide a slowdown in few timed runs, so half the threshold is enough for more.
// A count that fell needs the same evidence as one that rose.
static bool is_suspect(const gate *self, const judgement *found) {
    return found->finding == FINDING_UNSURE ||
           (gate_metrics[found->measure].pass == PASS_TIME
                ? found->finding == FINDING_NONE && 200 * found->change > self->thresholds[found->measure]
                : (found->finding == FINDING_SLOWER || found->finding == FINDING_FASTER) &&
                      !is_steady(self, found));
}

static bool is_in(const gate *self, gate_metric measure, pass_kind pass) {
    return self->judgements[measure] && gate_metrics[measure].pass == pass;
}

// Judges the cells as they stand, gives each suspect `more` pairs, and returns how many there are.
static size_t look_at(gate *self, pass_kind pass, uint32_t more) {
    size_t suspects = 0;
    for (size_t index = 0; index < self->cell_count; index++) {
        bool suspect = false;
        for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
            if (is_in(self, measure, pass)) {
                self->judgements[measure][index] = judge(self, measure, index);
                suspect |= more && is_suspect(self, &self->judgements[measure][index]);
            }
        }
        pass_add_runs(self->passes.of[pass], index, suspect ? more : 0);
        suspects += suspect;
    }
    return suspects;
}

static bool shows_again(const gate *self, const judgement *found) {
    double slowdowns[FRESH_PAIRS];
    const scheduled_cell *base = found->cells[BASE_LANE], *changed = found->cells[NEW_LANE];
    for (size_t index = 0; index < FRESH_PAIRS; index++) {
        const double before = metric_figure(&base->samples[base->finished - 1 - index], found->measure);
        const double after = metric_figure(&changed->samples[changed->finished - 1 - index], found->measure);
        slowdowns[index] = before > 0 && after > 0 ? log(after / before) : 0;
    }
    return 200 * expm1(robust_centre(slowdowns, FRESH_PAIRS)) > self->thresholds[found->measure] &&
           signed_rank_p(slowdowns, FRESH_PAIRS) < fresh_significance;
}

static bool confirm_times(gate *self, gate_metric measure, cz_error *error) {
    session *work = self->passes.of[PASS_TIME];
    judgement *all = self->judgements[measure];
    for (size_t index = 0; index < self->cell_count; index++) {
        pass_add_runs(work, index, all[index].finding == FINDING_SLOWER ? FRESH_PAIRS : 0);
    }
    if (!run_lanes(work->lanes, GATE_LANES, error)) {
        return false;
    }
    for (size_t index = 0; index < self->cell_count; index++) {
        if (all[index].finding == FINDING_SLOWER) {
            all[index] = judge(self, measure, index);
            if (all[index].pairs) {
                all[index].finding = shows_again(self, &all[index]) ? FINDING_SLOWER : FINDING_UNSURE;
            }
        }
    }
    return true;
}

// If the gate has failed already, more timed runs could not change its outcome, and suspects get none.
static bool run_pass(gate *self, pass_kind pass, cz_error *error) {
    session *work = self->passes.of[pass];
    const bool is_decided = pass == PASS_TIME && gate_has_failed(self);
    bool ok = session_open_journals(work, error);
    for (size_t look = 0, suspects = 1; ok && suspects && look < LOOKS; look++) {
        ok = run_lanes(work->lanes, GATE_LANES, error);
        suspects = ok ? look_at(self, pass, is_decided ? 0 : further_pairs[pass][look]) : 0;
        if (suspects) {
            fprintf(stderr, "Running %zu suspect cell%s again\n", suspects, suspects == 1 ? "" : "s");
        }
    }
    for (gate_metric measure = 0; ok && pass == PASS_TIME && measure < GATE_METRIC_END; measure++) {
        ok = !is_in(self, measure, pass) || confirm_times(self, measure, error);
    }
    return session_end(work, ok, error);
}

bool gate_run(gate *self, cz_error *error) {
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        if (metric_set_has(self->passes.metrics, measure)) {
            self->any = self->passes.of[gate_metrics[measure].pass];
            self->cell_count = self->any->lanes->cells.count;
            self->judgements[measure] =
                arena_new(&self->any->space->memory, self->cell_count, sizeof(judgement));
        }
    }
    bool ok = true;
    for (pass_kind pass = 0; ok && pass < PASS_END; pass++) {
        ok = !self->passes.of[pass] || run_pass(self, pass, error);
    }
    return ok;
}

bool gate_finds(const gate *self, size_t index, finding found) {
    bool finds = false;
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        finds |= self->judgements[measure] && self->judgements[measure][index].finding == found;
    }
    return finds;
}

bool gate_has_failed(const gate *self) {
    bool failed = false;
    for (size_t index = 0; index < self->cell_count; index++) {
        failed |= gate_finds(self, index, FINDING_SLOWER) || gate_finds(self, index, FINDING_BROKEN) ||
                  gate_finds(self, index, FINDING_BOTH_FAIL);
    }
    return failed;
}
