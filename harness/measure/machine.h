// machine.json: the machine, the build, and all that a report needs to know about the run.
#pragma once

#include "harness/measure/trial.h"

// The first line that the route's version command prints, or "" when it has none or that fails.
const char *tool_version(const bench *setting, const route *way);

// Owned by the workspace.
json_t *machine_describe(const bench *setting, const corpus *corpora, size_t corpus_count,
                         const string_list *notes);
// Sets `key` to the time now, in UTC.
void machine_stamp(json_t *machine, const char *key);
