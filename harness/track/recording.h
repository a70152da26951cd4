// Measures one build, and makes its record for the ledger.
#pragma once

#include "harness/compare/passes.h"

bool recording_measure(const pass_set *passes, cz_error *error);
// Adds the conditions and the figures. Returns a line for each cell in which the build failed.
string_list recording_describe(const pass_set *passes, json_t *record);
