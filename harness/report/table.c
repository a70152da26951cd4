#include "harness/report/table.h"

#include <inttypes.h>

#include "harness/report/escape.h"

void table_add_column(table *self, column_type type, const char *heading) {
    *APPEND(self->owner, self->columns, self->column_count) = (table_column){type, heading};
}

table_cell *table_add(table *self, const char *text) {
    table_cell *cell = APPEND(self->owner, self->cells, self->cell_count);
    cell->text = text;
    return cell;
}

void table_add_count(table *self, uint64_t count) {
    table_add(self, text_format(self->owner, "%" PRIu64, count));
}

void table_add_quotient(table *self, double numerator, double denominator, int decimals) {
    table_add(self, denominator > 0 ? text_format(self->owner, "%.*f", decimals, numerator / denominator)
                                    : NO_VALUE);
}

table_cell *table_add_measure(table *self, const summary *values, int decimals) {
    table_cell *cell =
        table_add(self, values->count ? text_format(self->owner, "%.*f", decimals, values->mean) : NO_VALUE);
    if (values->count > 1) {
        cell->deviation = text_format(self->owner, "%.*f", decimals, summary_deviation(values));
    }
    return cell;
}

void table_add_note(table *self, const char *note) {
    if (*note && string_list_find(&self->notes, note) == self->notes.count) {
        string_list_add(self->owner, &self->notes, note);
    }
}

const char *table_cell_text(const table *self, const table_cell *cell, bool with_deviation) {
    with_deviation = with_deviation && cell->deviation;
    return text_format(self->owner, "%s%s%s%s", cell->text, with_deviation ? "±" : "",
                       with_deviation ? cell->deviation : "", cell->mark ? cell->mark : "");
}

bool column_is_numeric(const table_column *column) {
    return column->type == COLUMN_NUMBER || column->type == COLUMN_MEASURE;
}

void table_write_markdown(FILE *stream, const table *self) {
    fputs("## ", stream);
    write_markdown(stream, self->title);
    fputs("\n\n|", stream);
    for (size_t column = 0; column < self->column_count; column++) {
        fputc(' ', stream);
        write_markdown(stream, self->columns[column].heading);
        fputs(" |", stream);
    }
    fputs("\n|", stream);
    for (size_t column = 0; column < self->column_count; column++) {
        fputs(column_is_numeric(&self->columns[column]) ? " ---: |" : " --- |", stream);
    }
    for (size_t index = 0, column = 0; index < self->cell_count; index++) {
        fputs(column ? " " : "\n| ", stream);
        const char *text = table_cell_text(self, &self->cells[index], true);
        if (self->columns[column].type == COLUMN_CODE) {
            write_markdown_code(stream, text);
        } else {
            write_markdown(stream, text);
        }
        fputs(" |", stream);
        column = column + 1 < self->column_count ? column + 1 : 0;
    }
    fputc('\n', stream);
    for (size_t index = 0; index < self->notes.count; index++) {
        fputs(index ? "- " : "\n- ", stream);
        write_markdown(stream, self->notes.items[index]);
        fputc('\n', stream);
    }
}

void table_write_latex_row(FILE *stream, const table *self, size_t row) {
    for (size_t column = 0; column < self->column_count; column++) {
        const bool code = self->columns[column].type == COLUMN_CODE;
        fputs(code ? "\\texttt{" : "", stream);
        write_latex(stream, table_cell_text(self, &self->cells[row * self->column_count + column], true));
        fprintf(stream, "%s%s", code ? "}" : "", column + 1 < self->column_count ? " & " : " \\\\\n");
    }
}
