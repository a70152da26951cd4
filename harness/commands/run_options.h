// The command lines of czbench's commands.
#pragma once

#include "harness/compare/gate.h"

// A command takes the options of its own group.
typedef enum { FOR_RUN = 1, FOR_AB = 2, FOR_DIRECTORIES = 4 } option_group;

typedef struct {
    string_list operands;
    session_request request;
    string_list isas;
    bool compares_isas;              // each kernel set gets a directory of its own
    const char *czgrep, *out, *json; // NULL for the defaults
    bool report;
    gate_rules gate;
    bool counts_too;              // the gate compares instructions as well as elapsed time
    double instruction_threshold; // in percent, for that
} run_options;

bool run_options_parse(arena *owner, option_group group, int argc, char **argv, run_options *options,
                       cz_error *error);
