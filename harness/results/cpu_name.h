// A name for a run's CPU that tells generations apart, which the name in a virtual machine does not.
#pragma once

#include "harness/support/workspace.h"

// `host` is that part of machine.json. "AMD EPYC (Zen 5)"; without a known model, its numbers or its widest
// vectors.
const char *cpu_name(arena *owner, const json_t *host);
