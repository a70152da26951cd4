// The command line of `czbench run`.
#pragma once

#include "harness/plan/plan.h"

typedef struct {
    const char *suite;
    string_list corpora; // empty for the suite's
    plan_choices choices;
    const char *czgrep, *out; // NULL for the defaults
    bool report;
} run_options;

bool run_options_parse(arena *owner, int argc, char **argv, run_options *options, cz_error *error);
