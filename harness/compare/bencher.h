// The new build's figures in the Bencher Metric Format.
#pragma once

#include "harness/compare/passes.h"

// A value is the median of a cell's runs, and its bounds are the least and the most.
bool bencher_write(workspace *space, const pass_set *passes, const char *path, cz_error *error);
