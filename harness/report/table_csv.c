// A table as programs read it. The columns that people see come first; those that are derived follow.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/report/table.h"
#include "harness/support/csv.h"

typedef const char *field_maker(const table *self, const table_cell *cell);

typedef struct {
    size_t source; // a column of the table
    field_maker *make;
} csv_column;

typedef struct {
    const table *source;
    string_list headings;
    csv_column *columns;
    size_t count;
} csv_layout;

// The length of the number that `text` begins with, or 0.
static size_t number_length(const char *text) {
    char *rest;
    const bool decimal = *text && strchr("+-.0123456789", *text) && !strpbrk(text, "xX");
    return decimal && isfinite(strtod(text, &rest)) ? (size_t)(rest - text) : 0;
}

bool text_is_real(const char *text) {
    return *text && number_length(text) == strlen(text);
}

// What follows the cell's first number and `separator`, if that is a number; else "".
static const char *second_number(const table_cell *cell, const char *separator) {
    const size_t length = number_length(cell->text);
    const char *rest = length ? text_after(cell->text + length, separator) : NULL;
    return rest && text_is_real(rest) ? rest : "";
}

// One end of the interval in "1.23 (1.20–1.26)"; else "".
static const char *interval_end(const table *self, const table_cell *cell, bool high) {
    const size_t length = number_length(cell->text);
    const char *low = length ? text_after(cell->text + length, " (") : NULL;
    const char *end = low && high ? text_after(low + number_length(low), "–") : low;
    return end ? text_format(self->owner, "%.*s", (int)number_length(end), end) : "";
}

static const char *as_shown(const table *self, const table_cell *cell) {
    return table_cell_text(self, cell, true);
}

static const char *as_mean(const table *self, const table_cell *cell) {
    return table_cell_text(self, cell, false);
}

static const char *as_deviation(const table *self, const table_cell *cell) {
    (void)self;
    return cell->deviation ? cell->deviation : second_number(cell, "±");
}

static const char *as_value(const table *self, const table_cell *cell) {
    const size_t length = number_length(cell->text);
    const char *rest = cell->text + length;
    const bool whole = !*rest || text_equal(rest, "%") || *second_number(cell, "±") || text_after(rest, " (");
    return whole ? text_format(self->owner, "%.*s", (int)length, cell->text) : "";
}

static const char *as_status(const table *self, const table_cell *cell) {
    return *as_value(self, cell)              ? (cell->mark ? "partial" : "ok")
           : text_equal(cell->text, NO_VALUE) ? "not measured"
                                              : cell->text;
}

static const char *as_high(const table *self, const table_cell *cell) {
    return *second_number(cell, " to ") ? second_number(cell, " to ") : interval_end(self, cell, true);
}

static const char *as_low(const table *self, const table_cell *cell) {
    return *second_number(cell, " to ")
               ? text_format(self->owner, "%.*s", (int)number_length(cell->text), cell->text)
               : interval_end(self, cell, false);
}

static const char *as_unit(const table *self, const table_cell *cell) {
    (void)cell;
    return self->unit;
}

static bool is_taken(const string_list *headings, const char *heading) {
    return string_list_find(headings, heading) < headings->count;
}

static const char *made_unique(arena *owner, const string_list *taken, const char *heading) {
    const char *unique = heading;
    for (size_t number = 2; is_taken(taken, unique); number++) {
        unique = text_format(owner, "%s (%zu)", heading, number);
    }
    return unique;
}

// A heading that stands again, such as "range", is about the last new one before it, and takes its name.
static string_list unique_headings(const table *self) {
    string_list headings = {0};
    const char *subject = "";
    for (const table_column *next = self->columns; next < END_OF(self->columns, self->column_count); next++) {
        const char *heading = next->heading;
        if (!is_taken(&headings, heading)) {
            subject = heading;
        } else if (next->type == COLUMN_NUMBER && !text_equal(subject, heading)) {
            heading = text_format(self->owner, "%s (%s)", heading, subject);
        }
        string_list_add(self->owner, &headings, made_unique(self->owner, &headings, heading));
    }
    return headings;
}

static void add(csv_layout *self, size_t source, const char *heading, const char *suffix, field_maker *make) {
    arena *owner = self->source->owner;
    string_list_add(owner, &self->headings,
                    made_unique(owner, &self->headings, text_format(owner, "%s%s", heading, suffix)));
    *APPEND(owner, self->columns, self->count) = (csv_column){source, make};
}

static void add_derived(csv_layout *self, size_t column, const char *heading) {
    const table *source = self->source;
    const table_column *kind = &source->columns[column];
    bool ranges = text_equal(kind->heading, "range") || strstr(kind->heading, "interval");
    bool mixed = kind->type == COLUMN_MEASURE, deviations = false;
    for (size_t index = column; index < source->cell_count; index += source->column_count) {
        const table_cell *cell = &source->cells[index];
        ranges |= *as_high(source, cell) != '\0';
        mixed |= *as_value(source, cell) && !text_is_real(as_shown(source, cell));
        deviations |= *as_deviation(source, cell) != '\0';
    }
    if (ranges) {
        add(self, column, heading, " low", as_low);
        add(self, column, heading, " high", as_high);
    }
    if (mixed) {
        add(self, column, heading, " value", as_value);
    }
    if (kind->type == COLUMN_MEASURE) {
        add(self, column, heading, " status", as_status);
    } else if (deviations) {
        add(self, column, heading, " s.d.", as_deviation);
    }
}

static csv_layout lay_out(const table *self) {
    const string_list headings = unique_headings(self);
    csv_layout layout = {.source = self};
    bool has_measure = false;
    for (size_t column = 0; column < headings.count; column++) {
        const bool measure = self->columns[column].type == COLUMN_MEASURE;
        add(&layout, column, headings.items[column], "", measure ? as_mean : as_shown);
        if (measure) {
            add(&layout, column, headings.items[column], " s.d.", as_deviation);
        }
        has_measure |= measure;
    }
    for (size_t column = 0; column < headings.count; column++) {
        if (column_is_numeric(&self->columns[column])) {
            add_derived(&layout, column, headings.items[column]);
        }
    }
    if (has_measure && self->unit) {
        add(&layout, 0, "unit", "", as_unit);
    }
    return layout;
}

void table_write_csv(FILE *stream, const table *self) {
    const csv_layout layout = lay_out(self);
    const char **fields = arena_new(self->owner, layout.count, sizeof *fields);
    csv_write_row(stream, layout.headings.items, layout.count);
    for (size_t first = 0; first < self->cell_count; first += self->column_count) {
        for (size_t index = 0; index < layout.count; index++) {
            fields[index] =
                layout.columns[index].make(self, &self->cells[first + layout.columns[index].source]);
        }
        csv_write_row(stream, fields, layout.count);
    }
}
