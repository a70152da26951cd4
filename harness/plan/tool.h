// Routes that the command line brings: a rival's shell command, and czgrep on the same format.
#pragma once

#include "harness/plan/route.h"

// `option` is NAME=COMMAND. The name must not be in the catalogue.
const route *tool_parse(workspace *space, const char *option, const json_t *catalogue, cz_error *error);
// czgrep with its defaults, on files in this format.
const route *tool_opponent(workspace *space, const char *format, json_t *catalogue, cz_error *error);
