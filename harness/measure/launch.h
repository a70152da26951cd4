// How a route's command is started, so that neither side of a ratio pays for what the other is spared.
#pragma once

#include "harness/support/process.h"

typedef struct {
    process_request request;
    bool is_wrapped; // in a shell that the command did not ask for
} launch;

// A leading `env NAME=VALUE...` becomes the child's environment, and is not run.
// With `through_shell` the command is run by a shell, its own or an added one, and the clock starts once that
// is up.
launch launch_prepare(arena *owner, string_list argv, bool through_shell);
// Makes the outcome of a wrapped command what it would have been without the shell.
void launch_unwrap(const launch *self, process_outcome *outcome);
