// Further rounds for an answer that the planned runs left in doubt.
#pragma once

#include "harness/measure/session.h"

// Adds rounds until the answer is settled, or the plan's further seconds are spent.
bool settling_run(session *work, cz_error *error);
