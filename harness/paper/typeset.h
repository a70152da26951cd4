// LaTeX in the macros that paper/report.tex defines.
#pragma once

#include "harness/report/table.h"

// \NAME{TEXT}{TEXT}..., for the texts before a NULL.
__attribute__((sentinel)) void typeset_macro(FILE *stream, const char *name, ...);
// A table that shrinks to the width of the page. Notes that are in `said` are left out, and the others join
// it.
void typeset_table(FILE *stream, const table *source, const char *caption, string_list *said);
