// Runs from different machines or kernel sets, each against the first.
#pragma once

#include "harness/report/page.h"

// Fails if the runs share no timed cell.
bool comparison_build(workspace *space, const string_list *directories, document *out, cz_error *error);
bool comparison_build_part(workspace *space, const string_list *directories, page_part *part,
                           cz_error *error);
bool comparison_write(workspace *space, const string_list *directories, const char *out, cz_error *error);
// Adds only one table of kind "machines", with the runs named by their CPUs and the routes as in the paper.
bool comparison_add_machines(workspace *space, const string_list *directories, json_t *definition,
                             document *out, cz_error *error);
