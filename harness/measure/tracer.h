// Follows a process and its children through ptrace, for what does not depend on the machine's speed.
#pragma once

#include "harness/support/process.h"

// process_run for a request with `argv`, which also counts the system calls. Its peak memory is that of the
// programs alone, where the kernel's own figure is never below that of the forked harness.
bool tracer_run(const process_request *request, process_outcome *outcome, cz_error *error);
