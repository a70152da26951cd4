// The tables and plots that an item of the outline shows.
#pragma once

#include "harness/report/document.h"

// Typesets one entry of an item's "show". `report` is NULL if the suite was not run. A plot is drawn into
// `out`/figures. Notes that are in `said` are left out, and the others join it.
bool exhibit_write(workspace *space, const char *suite, const document *report, json_t *exhibit,
                   const char *out, FILE *stream, string_list *said, cz_error *error);
