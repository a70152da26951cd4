// Counts the instructions of a process and its children, which other work on the machine does not change.
#pragma once

#include "harness/measure/counters.h"
#include "harness/support/process.h"

typedef enum {
    COUNT_NOTHING,
    COUNT_WITH_HARDWARE,
    COUNT_WITH_VALGRIND,
    COUNT_WITH_TRACER, // system calls in place of instructions; see tracer.h
} instruction_source;

typedef struct {
    instruction_source source;
    const counter_method *method; // for COUNT_WITH_HARDWARE
} instruction_counter;

// The CPU's counter where it works, and otherwise valgrind.
bool instructions_choose(arena *owner, instruction_counter *counter, cz_error *error);
// process_run for a request with `argv`, which also fills in outcome->cost.instructions.
bool instructions_run(instruction_counter counter, const process_request *request, process_outcome *outcome,
                      cz_error *error);
