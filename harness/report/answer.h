// What a run comes to, in a few lines: each route against each baseline, with an interval and a plain word.
#pragma once

#include "harness/report/document.h"
#include "harness/results/noise.h"

// Gives the document its answer, and a section with the same figures and their plot. Call it first.
void answer_add(document *self);
// Whether more rounds would change nothing that matters: each interval is narrow, or far from a tie.
bool answer_is_settled(const document *self);

// "faster, 2.31 times the speed (2.25 to 2.37)"
const char *answer_phrase(arena *owner, ratio_interval speed, const run_noise *noise);
// "“A” is 2.31 times as fast as “B”."
const char *answer_sentence(arena *owner, const char *route, const char *baseline, ratio_interval speed,
                            const run_noise *noise);
// States the noise floor, if there is a control.
void answer_add_floor(document *self, const run_noise *noise);
