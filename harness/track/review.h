// What a ledger shows: its steps with their commits, and the drift since the accepted build.
#pragma once

#include "harness/report/document.h"
#include "harness/track/ledger.h"

// The ledger is not empty. Returns whether the last build is within `drift_percent` of the accepted level.
bool review_build(workspace *space, const ledger *source, double drift_percent, document *out);
