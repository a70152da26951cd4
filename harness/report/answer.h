// What a run comes to, in a few lines: each route against each baseline, with an interval and a plain word.
#pragma once

#include "harness/report/document.h"
#include "harness/support/inference.h"

// Gives the document its answer, and a section with the same figures and their plot. Call it first.
void answer_add(document *self);
// "faster, 2.31 times the speed (2.25 to 2.37)"
const char *answer_phrase(arena *owner, ratio_interval speed);
