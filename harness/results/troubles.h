// What went wrong in a run, whose fault it is, and what to do next.
#pragma once

#include "harness/results/results.h"

bool route_is_peer(const entry *route);
// Whether it came from --tool.
bool route_is_tool(const entry *route);
// Whether the user added it to the suite.
bool route_is_guest(const entry *route);
// Whether it has cells of this kind, and none of them was measured.
bool route_is_lost(const results *data, const entry *route, cell_kind kind);
// Whether czgrep gave a wrong count in this cell, or broke down.
bool cell_blames_czgrep(const cell *self);

// One sentence or two for each route and kind of failure, with the first cell that shows it.
string_list troubles_describe(arena *owner, const results *data);
// What the run was asked for and could not give through no fault of czgrep, such as a rival; or NULL.
const char *troubles_shortfall(arena *owner, const results *data);
