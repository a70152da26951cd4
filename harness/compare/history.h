// A series of runs in the order of their starts.
#pragma once

#include "harness/support/workspace.h"

bool history_write(workspace *space, const string_list *directories, const char *out, cz_error *error);
