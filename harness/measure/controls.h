// The cells by which a run checks itself.
#pragma once

#include "harness/measure/schedule.h"

// One route of each timed seat gets a twin, and a cell that times its start-up.
bool controls_add(workspace *space, schedule *cells, cz_error *error);
