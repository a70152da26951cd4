// The command lines of czbench's commands.
#pragma once

#include "harness/compare/metrics.h"
#include "harness/measure/session.h"

// A command takes the options of its own group.
typedef enum {
    FOR_RUN = 1,
    FOR_AB = 2,
    FOR_RECORD = 4,
    FOR_HISTORY = 8,
    FOR_DIRECTORIES = 16,
    FOR_HUNT = 32
} option_group;

// What is not given is NULL, 0, or for a percentage NAN.
typedef struct {
    string_list operands;
    session_request request;
    string_list isas;
    bool compares_isas; // each kernel set gets a directory of its own
    const char *czgrep, *anchor, *commit, *base_commit;
    const char *out, *json, *bencher, *ledger;
    bool report, accept;
    metric_set metrics;
    uint32_t seed, commands, shrunk; // of a hunt; these have their defaults
    double threshold, instruction_threshold, drift;
} run_options;

bool run_options_parse(arena *owner, option_group group, int argc, char **argv, run_options *options,
                       cz_error *error);
