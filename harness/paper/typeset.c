#include "harness/paper/typeset.h"

#include <stdarg.h>
#include <string.h>

#include "harness/report/escape.h"

enum { HEADING_WIDTH = 12, ROWS_IN_A_BOX = 45, LONGEST_CELL = 64 };

void typeset_macro(FILE *stream, const char *name, ...) {
    va_list texts;
    va_start(texts, name);
    fprintf(stream, "\\%s", name);
    for (const char *text; (text = va_arg(texts, const char *));) {
        fputc('{', stream);
        write_latex(stream, text);
        fputc('}', stream);
    }
    va_end(texts);
    fputc('\n', stream);
}

static void write_heading(FILE *stream, const table *self, size_t column) {
    fprintf(stream, "\\heading{%c}{", column_is_numeric(&self->columns[column]) ? 'r' : 'l');
    size_t width = 0;
    for (char *rest = text_format(self->owner, "%s", self->columns[column].heading); rest;) {
        const char *word = strsep(&rest, " ");
        const bool breaks = width && width + strlen(word) >= HEADING_WIDTH;
        fputs(breaks ? "\\\\" : width ? " " : "", stream);
        write_latex(stream, word);
        width = (breaks ? 0 : width) + strlen(word) + 1;
    }
    fputc('}', stream);
}

static bool holds_sentences(const table *self, size_t column) {
    bool found = false;
    for (size_t index = column; index < self->cell_count; index += self->column_count) {
        found = found || strlen(self->cells[index].text) > LONGEST_CELL;
    }
    return found && self->columns[column].type == COLUMN_TEXT;
}

// A pattern has no place to break, and one long one would shrink its whole table.
static table with_short_patterns(const table *source) {
    table self = *source;
    self.cells = arena_copy(self.owner, source->cells, source->cell_count, sizeof *self.cells);
    for (size_t index = 0; index < self.cell_count; index++) {
        const char *text = self.cells[index].text;
        if (self.columns[index % self.column_count].type == COLUMN_CODE && strlen(text) > LONGEST_CELL) {
            int length = LONGEST_CELL - 1;
            while (length > 0 && ((uint8_t)text[length] & 0xC0) == 0x80) {
                length--;
            }
            self.cells[index].text = text_format(self.owner, "%.*s…", length, text);
        }
    }
    return self;
}

// A box cannot break across pages, so a long table takes several.
static void write_box(FILE *stream, const table *self, size_t first_row) {
    const size_t width = self->column_count;
    fputs("\\fitted{\\begin{tabular}{", stream);
    for (size_t column = 0; column < width; column++) {
        fputc(column_is_numeric(&self->columns[column]) ? 'r'
              : holds_sentences(self, column)           ? 'P'
                                                        : 'l',
              stream);
    }
    fputs("}\n\\toprule\n", stream);
    for (size_t column = 0; column < width; column++) {
        write_heading(stream, self, column);
        fputs(column + 1 < width ? " & " : " \\\\\n\\midrule\n", stream);
    }
    for (size_t row = first_row; row < first_row + ROWS_IN_A_BOX && row * width < self->cell_count; row++) {
        table_write_latex_row(stream, self, row);
    }
    fputs("\\bottomrule\n\\end{tabular}}\n", stream);
}

void typeset_table(FILE *stream, const table *source, const char *caption, string_list *said) {
    const table shortened = with_short_patterns(source), *self = &shortened;
    typeset_macro(stream, "tabletitle", self->title, caption, NULL);
    for (size_t row = 0; row * self->column_count < self->cell_count; row += ROWS_IN_A_BOX) {
        write_box(stream, self, row);
    }
    string_list fresh = {0};
    for (size_t index = 0; index < self->notes.count; index++) {
        if (string_list_find(said, self->notes.items[index]) == said->count) {
            string_list_add(self->owner, said, self->notes.items[index]);
            string_list_add(self->owner, &fresh, self->notes.items[index]);
        }
    }
    typeset_macro(stream, "note", string_list_join(self->owner, &fresh, " "), NULL);
}
