// `run --quick`: the part of a suite that suites/quick.json names, on prefixes of its corpora.
#pragma once

#include "harness/plan/plan.h"

// Edits the suite's JSON, and keeps the `guests`. A suite that the file does not name stays whole, and so do
// the routes and tables if the command line chooses routes.
bool quick_narrow(workspace *space, const plan_choices *choices, const string_list *guests, json_t *suite,
                  bool *narrowed, cz_error *error);
