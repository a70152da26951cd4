// Writes documents to their directories, and their answers to the terminal.
#pragma once

#include "harness/report/page.h"

// Writes report.html, report.md, tables/ and plots/, and names all but the first on standard output.
bool publish_files(workspace *space, const page_part *part, cz_error *error);
// Prints the warnings and troubles of all parts, and then their answers. If the parts have been published,
// `directory` is where their joint page belongs, and the last line names it; otherwise it is NULL.
bool publish_answers(workspace *space, const page_part *parts, size_t count, const char *directory,
                     cz_error *error);
// Both, for one document.
bool document_publish(workspace *space, const document *self, const char *directory, cz_error *error);
