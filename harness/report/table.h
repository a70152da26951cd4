// A table that can be written as Markdown, LaTeX, CSV and HTML.
#pragma once

#include "harness/support/statistics.h"
#include "harness/support/text.h"

typedef enum {
    COLUMN_TEXT,
    COLUMN_CODE,
    COLUMN_NUMBER,
    COLUMN_MEASURE, // a mean and its deviation; two columns in CSV
} column_type;

typedef struct {
    column_type type;
    const char *heading;
} table_column;

typedef struct {
    const char *text;
    const char *deviation; // may be NULL
    const char *mark;      // refers to a note; may be NULL
} table_cell;

typedef struct {
    arena *owner;
    const char *name, *title;
    const char *unit; // of the measures; may be NULL
    string_list notes;
    table_column *columns;
    size_t column_count;
    table_cell *cells; // row by row
    size_t cell_count;
} table;

bool column_is_numeric(const table_column *column);

// Stands for a value that was not measured.
#define NO_VALUE "n/a"

// Add all the columns, then the cells in reading order. A returned cell is valid until the next is added.
void table_add_column(table *self, column_type type, const char *heading);
table_cell *table_add(table *self, const char *text);
void table_add_count(table *self, uint64_t count);
// NO_VALUE unless the denominator is positive.
void table_add_quotient(table *self, double numerator, double denominator, int decimals);
table_cell *table_add_measure(table *self, const summary *values, int decimals);
// A note that the table already has is not repeated.
void table_add_note(table *self, const char *note);

const char *table_cell_text(const table *self, const table_cell *cell, bool with_deviation);
// Whether the text is one finite number and nothing else.
bool text_is_real(const char *text);

void table_write_markdown(FILE *stream, const table *self);

void table_write_latex_row(FILE *stream, const table *self, size_t row);
// For programs: headings are unique, and further columns hold the bare numbers and the unit.
void table_write_csv(FILE *stream, const table *self);
