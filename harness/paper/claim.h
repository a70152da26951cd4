// A paper's claim, and the verdicts on it.
#pragma once

#include "harness/report/contrast.h"

typedef enum { AS_IN_THE_PAPER, AS_OF_TODAY, BY_THE_AUTHORS, CONDITIONS_END } claim_conditions;
typedef enum { CLAIM_HOLDS, CLAIM_INCONCLUSIVE, CLAIM_FAILS, CLAIM_UNMEASURED, OUTCOME_END } claim_outcome;

const char *claim_conditions_name(claim_conditions conditions);
const char *claim_outcome_name(claim_outcome outcome);

// The directory, among the runs, with those of another machine.
#define SECOND_MACHINE "second-machine"
// A suite's name, with that directory before it or without.
bool run_name_is_sound(arena *owner, const char *name);

typedef struct {
    const char *suite;      // the run's directory; NULL if the claim has no test under these conditions
    const char *baseline;   // in words
    const char *unmeasured; // why there is no test; NULL if there is one
    table_spec spec;
} claim_test;

typedef struct {
    const char *id, *says, *place, *published;
    const char *measure;                  // what the figure is, in words
    const char *remark;                   // may be NULL
    bool saving;                          // a gain is stated as the percentage of time that it saves
    double least, most;                   // infinite where there is no bound
    double published_low, published_high; // NAN if the paper has no figure
    claim_test tests[CONDITIONS_END];
} claim;

// A test that names no suite has `suite`.
bool claim_parse(workspace *space, json_t *definition, const char *suite, claim *self, cz_error *error);
// "×" or "%".
const char *claim_unit(const claim *self);

// The figure of some cells in the claim's unit, and what its interval says of the bounds. The interval
// allows for the drift between one run and another.
ratio_interval claim_figure(const claim *self, const contrast *cells, double confidence);
claim_outcome claim_outcome_of(const claim *self, ratio_interval figure);
// "as published", "larger" or "smaller"; "" if the paper has no figure, or the interval leaves it open.
const char *claim_size(const claim *self, ratio_interval figure);
// Whether enough rounds would decide it at its present figure. No number of them lessens the drift.
bool claim_may_be_decided(const claim *self, const contrast *cells, double confidence);

typedef struct {
    claim_outcome outcome;
    const char *unmeasured; // the reason, for that outcome
    contrast whole;
    // A claim about each of several rows is as good as its worst row.
    const char *row;
    size_t row_count, rows_holding;
    contrast cells; // of that row
    ratio_interval figure;
} claim_verdict;

// `report` is NULL if the suite was not run.
claim_verdict claim_judge(const claim *self, claim_conditions conditions, const document *report,
                          double confidence);
