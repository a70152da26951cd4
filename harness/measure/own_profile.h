// The profile that a program prints of itself, in the form of Parabix's -EnableCycleCounter. A line is
//
//   KERNEL: ITEMS items processed; TICKS CPU cycles, ...
#pragma once

#include "harness/measure/stage_meter.h"
#include "harness/plan/route.h"
#include "harness/support/process.h"

// Whether each value of the route's "stages" names a stage.
bool own_profile_check(const route *way, cz_error *error);
// Charges a kernel to the stage of the first key in the route's "stages" that its name starts with, or else
// to STAGE_OTHER. False if there is no such line, or `errors` does not hold all that the program printed.
bool own_profile_read(const route *way, const process_stream *errors, stage_totals *totals);
