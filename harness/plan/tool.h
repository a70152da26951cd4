// Routes that the command line brings: a rival's shell command, and czgrep on the same format.
#pragma once

#include "harness/plan/route.h"

const char *tool_name(arena *owner, const char *option);
// `option` is NAME=COMMAND. The name must not be in the catalogue.
route *tool_parse(workspace *space, const char *option, const json_t *catalogue, cz_error *error);
// czgrep with its defaults, on files in this format.
const route *tool_opponent(workspace *space, const char *format, json_t *catalogue, cz_error *error);
// Adds a route that runs this engine on the first format that it reads, and returns its name; or NULL if
// there is no such engine. One that `may_be_unknown` is given LZ4.
const char *tool_for_engine(workspace *space, const char *name, bool may_be_unknown, json_t *catalogue);
