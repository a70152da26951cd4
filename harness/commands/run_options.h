// The command lines of czbench's commands.
#pragma once

#include <sched.h>

#include "harness/measure/shard.h"

// A command takes the options of its own group.
typedef enum { FOR_RUN = 1, FOR_AB = 2, FOR_DIRECTORIES = 4 } option_group;

typedef enum { GATE_WALL, GATE_CPU, GATE_INSTRUCTIONS, GATE_METRIC_END } gate_metric;

typedef struct {
    string_list operands;
    const char *suite;
    string_list corpora; // empty for the suite's
    plan_choices choices;
    string_list isas;
    bool compares_isas;              // each kernel set gets a directory of its own
    const char *czgrep, *out, *json; // NULL for the defaults
    const char *cpu_list;            // NULL unless pinned
    cpu_set_t cpus;
    shard shard;
    bool report, resume, dry_run;
    uint32_t deciding_seconds; // for further runs; 0 for none
    gate_metric metric;
    bool counts_too;                         // the gate compares instructions as well as elapsed time
    double threshold, instruction_threshold; // in percent; the second is for `counts_too`
} run_options;

bool run_options_parse(arena *owner, option_group group, int argc, char **argv, run_options *options,
                       cz_error *error);
