// The reproduction report: paper/outline.json, filled in from the runs of every suite.
#pragma once

#include "harness/support/workspace.h"

// `runs` holds a results directory for each suite, under its name. Writes claims.csv, and report.tex with
// what it includes.
bool paper_write(workspace *space, const char *runs, const char *out, cz_error *error);
// Prints the verdicts that differ between two such directories, and counts those that are opposite.
bool paper_compare(workspace *space, const char *first, const char *second, size_t *reversed,
                   cz_error *error);
