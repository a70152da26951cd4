// How the machine.json files of two runs differ.
#pragma once

#include "harness/support/workspace.h"

typedef enum {
    ASPECT_HARDWARE = 1, // the CPU, and how it was used
    ASPECT_SOFTWARE = 2, // the build, libraries and tools
    ASPECT_BINARY = 4,   // the very bytes of czgrep
    ASPECT_COUNTERS = 8,
    ASPECT_INPUTS = 16, // corpora and patterns that have the same name
    ASPECT_PLAN = 32,   // everything else about what is run
    ASPECT_SHARD = 64,
    ASPECT_ALL = 127,
} run_aspect;

// One phrase for each difference in these aspects, such as "host cpus: 2 against 4".
string_list machine_differences(arena *owner, const json_t *left, const json_t *right, uint32_t aspects);
