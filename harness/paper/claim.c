#include "harness/paper/claim.h"

#include <math.h>
#include <string.h>

#include "harness/support/json.h"

const char *claim_conditions_name(claim_conditions conditions) {
    static const char *const names[CONDITIONS_END] = {"paper", "today", "authors"};
    return names[conditions];
}

const char *claim_outcome_name(claim_outcome outcome) {
    static const char *const names[OUTCOME_END] = {"holds", "inconclusive", "does not hold", "not measured"};
    return names[outcome];
}

bool run_name_is_sound(arena *owner, const char *name) {
    const char *suite = text_after(name, text_format(owner, "%s/", SECOND_MACHINE));
    return text_is_name(suite ? suite : name);
}

// `own` has the keys that differ between the tests, and `shared` the others.
static bool parse_test(workspace *space, const char *id, json_t *shared, json_t *own, claim_test *self,
                       cz_error *error) {
    json_t *merged =
        workspace_keep(space, json_pack("{s:s s:s s:s}", "kind", "claim", "name", id, "title", ""));
    json_object_update(merged, shared);
    json_object_update(merged, own);
    self->baseline = text_format(&space->memory, "%s", json_text_or(merged, "baseline", ""));
    const char *reason = json_text_or(merged, "unmeasured", NULL);
    self->unmeasured = reason ? text_format(&space->memory, "%s", reason) : NULL;
    self->suite = text_format(&space->memory, "%s", json_text_or(merged, "suite", self->suite));
    if (*self->suite && !run_name_is_sound(&space->memory, self->suite)) {
        return error_set(error, ERROR_USAGE, "claim %s: '%s' is no suite's name", id, self->suite);
    }
    json_object_del(merged, "suite");
    json_object_del(merged, "baseline");
    json_object_del(merged, "unmeasured");
    if (!table_spec_parse(&space->memory, merged, &self->spec, error)) {
        return false;
    }
    const table_spec *spec = &self->spec;
    const bool complete =
        spec->routes.count && (spec->baselines.count || json_array_size(table_spec_value(spec, "stages")) ||
                               table_spec_value(spec, "operations"));
    return (*self->baseline && (complete || self->unmeasured)) ||
           error_set(error, ERROR_USAGE,
                     "claim %s: each test names its baseline, and has routes with baselines, stages or "
                     "operations, or else says why it is unmeasured",
                     id);
}

bool claim_parse(workspace *space, json_t *definition, const char *suite, claim *self, cz_error *error) {
    json_t *shared = NULL, *own[CONDITIONS_END] = {0}, *range = NULL;
    int saving = 0;
    *self = (claim){
        .measure = "", .least = -INFINITY, .most = INFINITY, .published_low = NAN, .published_high = NAN};
    const char *what =
        text_format(&space->memory, "claim %.20s", json_text_or(definition, "id", "without an id"));
    if (!json_fields(definition, what, error, "{s:s s:s s:s s:s s?s s?s s?b s?F s?F s?o s?o s?o s?o s?o !}",
                     "id", &self->id, "says", &self->says, "place", &self->place, "published",
                     &self->published, "measure", &self->measure, "remark", &self->remark, "saving", &saving,
                     "at_least", &self->least, "at_most", &self->most, "both", &shared, "paper",
                     &own[AS_IN_THE_PAPER], "today", &own[AS_OF_TODAY], "authors", &own[BY_THE_AUTHORS],
                     "published_range", &range)) {
        return false;
    }
    if (range && json_unpack(range, "[FF!]", &self->published_low, &self->published_high) != 0) {
        return error_set(error, ERROR_USAGE, "%s: published_range is [lowest, highest]", what);
    }
    // What the authors' code costs, only their program can show.
    if (text_equal(json_text_or(definition, "paper", ""), "authors")) {
        own[AS_IN_THE_PAPER] = own[BY_THE_AUTHORS];
    }
    // LaTeX makes a macro's name of it.
    if (!text_is_name(self->id) || strpbrk(self->id, "._-")) {
        return error_set(error, ERROR_USAGE, "%s: an id is made of letters and digits", what);
    }
    self->saving = saving;
    for (claim_conditions conditions = 0; conditions < CONDITIONS_END; conditions++) {
        if (conditions == BY_THE_AUTHORS && !own[conditions]) {
            continue;
        }
        self->tests[conditions].suite = suite ? suite : "";
        if (!parse_test(space, self->id, shared, own[conditions], &self->tests[conditions], error)) {
            return false;
        }
        if (!self->tests[conditions].unmeasured && isinf(self->least) && isinf(self->most)) {
            return error_set(error, ERROR_USAGE, "%s: needs at_least or at_most", what);
        }
    }
    return true;
}

const char *claim_unit(const claim *self) {
    const table_spec *spec =
        &self->tests[self->tests[AS_IN_THE_PAPER].unmeasured ? AS_OF_TODAY : AS_IN_THE_PAPER].spec;
    return self->saving || !spec->baselines.count ? "%" : "×";
}

// The standard deviation of a timed figure's logarithm between full runs, beyond what the rounds of each
// show. docs/reproducing.md says how it was estimated.
static const double DRIFT = 0.04;

static double drift_margin(double confidence) {
    enum { MANY = 100000 };
    return DRIFT * student_quantile((1 + confidence) / 2, MANY);
}

// The drift and the noise of the rounds are independent.
static ratio_interval with_drift(const contrast *cells, double confidence) {
    const ratio_interval figure = contrast_estimate(cells, confidence);
    if (contrast_is_exact(cells) || !(figure.ratio > 0)) {
        return figure;
    }
    const double factor = exp(hypot(log(figure.high / figure.ratio), drift_margin(confidence)));
    const double high = figure.ratio * factor;
    return (ratio_interval){figure.ratio, figure.ratio / factor,
                            !cells->baselines.count && high > 100 ? 100 : high};
}

static ratio_interval in_unit(const claim *self, ratio_interval gain) {
    return self->saving
               ? (ratio_interval){100 - 100 / gain.ratio, 100 - 100 / gain.low, 100 - 100 / gain.high}
               : gain;
}

ratio_interval claim_figure(const claim *self, const contrast *cells, double confidence) {
    return in_unit(self, with_drift(cells, confidence));
}

bool claim_may_be_decided(const claim *self, const contrast *cells, double confidence) {
    const double centre = contrast_estimate(cells, confidence).ratio, factor = exp(drift_margin(confidence));
    return claim_outcome_of(self, in_unit(self, (ratio_interval){centre, centre / factor,
                                                                 centre * factor})) != CLAIM_INCONCLUSIVE;
}

claim_outcome claim_outcome_of(const claim *self, ratio_interval figure) {
    return !isfinite(figure.ratio)                                  ? CLAIM_UNMEASURED
           : figure.low >= self->least && figure.high <= self->most ? CLAIM_HOLDS
           : figure.high < self->least || figure.low > self->most   ? CLAIM_FAILS
                                                                    : CLAIM_INCONCLUSIVE;
}

// A size is as published within three quarters and four thirds of the paper's. The size of a gain is its
// logarithm, so that 1.02 is not near 1.13.
const char *claim_size(const claim *self, ratio_interval figure) {
    double low = self->published_low, high = self->published_high;
    if (text_equal(claim_unit(self), "%")) {
        low *= 0.75;
        high /= 0.75;
    } else {
        low = pow(low, low > 1 ? 0.75 : 1 / 0.75);
        high = pow(high, high > 1 ? 1 / 0.75 : 0.75);
    }
    return figure.ratio >= low && figure.ratio <= high ? "as published"
           : figure.low > high                         ? "larger"
           : figure.high < low                         ? "smaller"
                                                       : "";
}

// How far inside its bounds the figure is.
static double room(const claim *self, ratio_interval figure) {
    return fmin(figure.ratio - self->least, self->most - figure.ratio);
}

claim_verdict claim_judge(const claim *self, claim_conditions conditions, const document *report,
                          double confidence) {
    const claim_test *test = &self->tests[conditions];
    claim_verdict worst = {.outcome = CLAIM_UNMEASURED, .figure = {NAN, NAN, NAN}};
    if (test->unmeasured || !report) {
        worst.unmeasured = test->unmeasured ? test->unmeasured : "its suite was not run";
        return worst;
    }
    worst.whole = contrast_of(report, &test->spec);
    const string_list rows = contrast_rows(report->memory, &worst.whole);
    worst.row_count = rows.count;
    for (size_t index = 0; index < rows.count; index++) {
        const contrast cells = contrast_row(report->memory, &worst.whole, rows.items[index]);
        const ratio_interval figure = claim_figure(self, &cells, confidence);
        const claim_outcome found = claim_outcome_of(self, figure);
        const claim_outcome outcome = report->busy && !contrast_is_exact(&cells) && found != CLAIM_UNMEASURED
                                          ? CLAIM_INCONCLUSIVE
                                          : found;
        worst.rows_holding += outcome == CLAIM_HOLDS;
        if (!index || outcome > worst.outcome ||
            (outcome == worst.outcome && room(self, figure) < room(self, worst.figure))) {
            worst.outcome = outcome;
            worst.row = rows.items[index];
            worst.cells = cells;
            worst.figure = figure;
        }
    }
    if (worst.outcome == CLAIM_UNMEASURED) {
        worst.unmeasured = worst.whole.lacking ? worst.whole.lacking : "its cells lack the counter";
    }
    return worst;
}
