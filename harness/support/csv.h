// RFC 4180 files with LF line ends. A field that a spreadsheet would run as a formula is written after an
// apostrophe, as is one that begins with an apostrophe; the reader takes that apostrophe off again.
#pragma once

#include "harness/support/files.h"

void csv_write_row(FILE *stream, const char *const *fields, size_t count);

typedef struct {
    const char ***rows; // each has the fields of the requested columns, in the order of the request
    size_t count;
} csv_rows;

// Reads the columns that the header names as `columns`, and ignores any others. Those after the first
// `required_count` may be absent, and then read as empty. A last row without a line end is what an
// interrupted writer leaves, and is dropped.
bool csv_read(arena *owner, const char *path, const char *const *columns, size_t column_count,
              size_t required_count, csv_rows *rows, cz_error *error);
