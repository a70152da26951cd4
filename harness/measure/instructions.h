// Counts the instructions of a whole process, which other work on the machine does not change.
#pragma once

#include "harness/support/process.h"

typedef enum { COUNT_NOTHING, COUNT_WITH_PAPI, COUNT_WITH_VALGRIND } instruction_counter;

// PAPI where it works, and otherwise valgrind.
bool instructions_choose(instruction_counter *counter, cz_error *error);
// process_run for a request with `argv`, which also fills in outcome->cost.instructions.
bool instructions_run(instruction_counter counter, const process_request *request, process_outcome *outcome,
                      cz_error *error);
