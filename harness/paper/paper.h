// The reproduction report: paper/outline.json, filled in from the runs of every suite.
#pragma once

#include "harness/support/workspace.h"

// `runs` holds a results directory for each suite, under its name. Writes report.tex and what it includes.
bool paper_write(workspace *space, const char *runs, const char *out, cz_error *error);
