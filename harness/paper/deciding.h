// Further runs for the cells of the papers' claims that the planned runs left in doubt.
#pragma once

#include "harness/measure/runner.h"

// Adds rounds until every claim about the lane's suite is decided, or the further runs have taken `seconds`.
// One claim may use a quarter of that. The runs of an earlier, interrupted call count.
bool deciding_run(lane *way, uint32_t seconds, cz_error *error);
