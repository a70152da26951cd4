// Routes by name, spelled out: a definition may extend an earlier one, and sweep over parameters.
#pragma once

#include "harness/support/workspace.h"

// The routes of the data directory, or NULL.
json_t *catalogue_load(workspace *space, cz_error *error);
// Adds a suite's routes, which replace those of the same names.
bool catalogue_add(workspace *space, json_t *catalogue, json_t *definitions, cz_error *error);
// Replaces each wildcard in the object's "routes" and "baselines" by the names that it matches.
bool catalogue_expand_names(json_t *catalogue, json_t *object, cz_error *error);
