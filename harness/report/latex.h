// Floats that go into a paper unedited. They compile with pdfLaTeX, LuaLaTeX and XeLaTeX, and a table needs
// no package.
#pragma once

#include "harness/report/table.h"

// Its label is tab:NAME. A table that is too wide or too long for a page is divided.
void table_write_latex(FILE *stream, const table *self);
// Includes NAME.pdf, which needs graphicx. Its label is fig:NAME.
void figure_write_latex(arena *owner, FILE *stream, const char *name, const char *title,
                        const char *conditions);
