// Turns a results directory into a document.
#pragma once

#include "harness/report/page.h"

// Checks a suite's "tables", so that a mistake in them shows before the measuring starts.
bool report_check_tables(arena *owner, const json_t *tables, cz_error *error);
// Adds the sections that one such table makes.
bool report_add_table(document *self, json_t *definition, cz_error *error);

// What a reader must know before trusting any figure of a run.
string_list report_warnings(arena *owner, const results *data);
// Reads nothing but the rows and machine.json of `directory`; the same files give the same document.
bool report_build(workspace *space, const char *directory, document *self, cz_error *error);
bool report_build_for_paper(workspace *space, const char *directory, document *self, cz_error *error);
bool report_build_part(workspace *space, const char *directory, page_part *part, cz_error *error);
