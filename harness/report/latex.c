#include "harness/report/latex.h"

#include <ctype.h>
#include <string.h>

#include "core/base/bits.h"
#include "harness/report/escape.h"

// In characters and lines of \footnotesize, on a page of the class article.
enum { PAGE_WIDTH = 80, PAGE_LINES = 44, COLUMN_GAP = 2, WIDEST_CELL = 26, LEAST_HEADING = 11 };

static bool is_continuation(char byte) {
    return ((uint8_t)byte & 0xC0) == 0x80;
}

static size_t characters_in(const char *text, size_t length) {
    size_t count = 0;
    for (size_t index = 0; index < length; index++) {
        count += !is_continuation(text[index]);
    }
    return count;
}

// What LaTeX's default fonts have. Any other character goes through \czchar, which a document may define.
static void write_character(FILE *stream, const char *bytes, size_t length) {
    char text[8] = "";
    snprintf(text, sizeof text, "%.*s", (int)length, bytes);
    uint32_t code_point = (uint8_t)*text & (0x7FU >> length);
    for (size_t index = 1; index < length; index++) {
        code_point = code_point << 6 | ((uint8_t)text[index] & 0x3FU);
    }
    if (*text == '"' || *text == '_') {
        fprintf(stream, "{\\ttfamily\\char%d}", *text);
    } else if (length == 1 || strstr("±×÷†–—“”‘’…²³µ°§áàâäãåçéèêëíìîïñóòôöõøúùûüßÁÀÄÅÇÉÈÑÖØÜ", text)) {
        write_latex(stream, text);
    } else {
        fprintf(stream, "\\czchar{%04X}{%s}", code_point, text);
    }
}

// A line may break inside a word that is longer than `width`, such as a pattern or a checksum.
static void write_text(FILE *stream, const char *text, size_t width) {
    for (size_t word = 0, length; *text; text += length) {
        for (length = 1; length < 4 && is_continuation(text[length]);) {
            length++;
        }
        word = *text == ' ' ? 0 : word ? word : characters_in(text, strcspn(text, " "));
        write_character(stream, text, length);
        fputs(word > width ? "\\hskip0pt{}" : "", stream);
    }
}

// A title such as "Table 5.2: time" names the paper's table, and LaTeX numbers ours.
static void write_caption(arena *owner, FILE *stream, const char *title, const char *ending) {
    const char *colon =
        text_after(title, "Table ") || text_after(title, "Figure ") ? strstr(title, ": ") : NULL;
    fputs("\\caption{", stream);
    write_text(stream,
               colon && colon[2]
                   ? text_format(owner, "%c%s (compare the source's %.*s)%s", toupper((uint8_t)colon[2]),
                                 colon + 3, (int)(colon - title), title, ending)
                   : text_format(owner, "%s%s", title, ending),
               PAGE_WIDTH / 2);
    fputs("}\n", stream);
}

static void write_opening(FILE *stream) {
    fputs("\\providecommand{\\czchar}[2]{\\texttt{U+#1}}% With a font that has it, define this as #2.\n",
          stream);
}

typedef struct {
    const table *source;
    size_t *widths;
    size_t key_count; // the first columns, which name a row, and so stand in every band
} layout;

static const char *text_at(const table *self, size_t row, size_t column) {
    return table_cell_text(self, &self->cells[row * self->column_count + column], true);
}

static size_t width_at(const table *self, size_t row, size_t column) {
    const char *text = text_at(self, row, column);
    return characters_in(text, strlen(text));
}

static layout lay_out(const table *source) {
    layout self = {source, arena_new(source->owner, source->column_count, sizeof *self.widths), 1};
    for (size_t column = 0; column < source->column_count; column++) {
        const char *heading = source->columns[column].heading;
        size_t width = min_size(LEAST_HEADING, strlen(heading) + 1);
        for (const char *word = heading; *word; word += strcspn(word, " "), word += strspn(word, " ")) {
            width = max_size(width, characters_in(word, strcspn(word, " ")) + 1);
        }
        for (size_t row = 0; row * source->column_count < source->cell_count; row++) {
            width = max_size(width, width_at(source, row, column));
        }
        self.widths[column] =
            min_size(width, source->column_count > 2 ? WIDEST_CELL : PAGE_WIDTH / 2 - COLUMN_GAP);
    }
    // The second column is part of a row's name if the first one repeats.
    for (size_t row = 1; source->column_count > 2 && row * source->column_count < source->cell_count; row++) {
        self.key_count =
            text_equal(text_at(source, row, 0), text_at(source, row - 1, 0)) ? 2 : self.key_count;
    }
    return self;
}

// Where the band of columns that begins at `first` ends.
static size_t band_end(const layout *self, size_t first) {
    size_t width = 0, end = first;
    for (size_t column = 0; column < self->key_count; column++) {
        width += self->widths[column] + COLUMN_GAP;
    }
    for (; end < self->source->column_count && (end == first || width + self->widths[end] <= PAGE_WIDTH);
         end++) {
        width += self->widths[end] + COLUMN_GAP;
    }
    // A published column stays beside ours.
    const bool parts_a_pair = end > first + 1 && end < self->source->column_count &&
                              text_after(self->source->columns[end].heading, "published:");
    return end - parts_a_pair;
}

static size_t next_in_band(const layout *self, size_t column, size_t first) {
    return column + 1 == self->key_count ? first : column + 1;
}

static void write_band(FILE *stream, const layout *self, size_t first, size_t first_row, size_t end_row) {
    const table *source = self->source;
    const size_t end = band_end(self, first);
    fputs("\\begin{tabular}{", stream);
    for (size_t column = 0; column < end; column = next_in_band(self, column, first)) {
        fputc(column_is_numeric(&source->columns[column]) ? 'r' : 'l', stream);
    }
    fputs("}\n\\hline\n", stream);
    for (size_t line = first_row; line <= end_row; line++) {
        const bool is_heading = line == first_row;
        for (size_t column = 0; column < end; column = next_in_band(self, column, first)) {
            const table_column *kind = &source->columns[column];
            const bool is_box = is_heading || width_at(source, line - 1, column) > self->widths[column];
            fputs(column ? " & " : "", stream);
            if (is_box) {
                fprintf(stream, "\\parbox[%c]{%.1fem}{\\ragged%s\\strut ", is_heading ? 'b' : 't',
                        0.5 * (double)self->widths[column], column_is_numeric(kind) ? "left" : "right");
            }
            fputs(kind->type == COLUMN_CODE && !is_heading ? "\\ttfamily " : "", stream);
            write_text(stream, is_heading ? kind->heading : text_at(source, line - 1, column),
                       self->widths[column]);
            fputs(is_box ? "\\strut}" : "", stream);
        }
        fputs(is_heading || line == end_row ? " \\\\\n\\hline\n" : " \\\\\n", stream);
    }
    fputs("\\end{tabular}\\par\\medskip\n", stream);
}

// The lines that a row takes in one band; for the number of rows, those of the headings.
static size_t lines_of(const layout *self, size_t first, size_t row) {
    const table *source = self->source;
    size_t lines = 1;
    for (size_t column = 0; column < band_end(self, first); column = next_in_band(self, column, first)) {
        const size_t width = row * source->column_count < source->cell_count
                                 ? width_at(source, row, column)
                                 : strlen(source->columns[column].heading) * 3 / 2;
        lines = max_size(lines, (width + self->widths[column] - 1) / self->widths[column]);
    }
    return lines;
}

static void open_float(FILE *stream, const table *self, bool is_first) {
    fputs(is_first ? "" : "\\end{table}\n\\clearpage\n\\addtocounter{table}{-1}\n", stream);
    fputs("\\begin{table}[htbp]\n", stream);
    write_caption(self->owner, stream, self->title, is_first ? "" : ", continued");
    if (is_first) {
        fprintf(stream, "\\label{tab:%s}\n", self->name);
    }
    fputs("\\smallskip\\centering\\footnotesize\\setlength{\\tabcolsep}{3pt}\n", stream);
}

void table_write_latex(FILE *stream, const table *self) {
    const layout plan = lay_out(self);
    const size_t rows = self->cell_count / self->column_count;
    const char *notes = string_list_join(self->owner, &self->notes, " ");
    size_t used = 0;
    write_opening(stream);
    open_float(stream, self, true);
    size_t first = plan.key_count;
    do {
        const size_t heading = lines_of(&plan, first, rows) + 1;
        for (size_t row = 0, end; row < rows; row = end) {
            if (used && used + heading + lines_of(&plan, first, row) > PAGE_LINES) {
                open_float(stream, self, false);
                used = 0;
            }
            used += heading;
            for (end = row; end < rows && (end == row || used + lines_of(&plan, first, end) <= PAGE_LINES);
                 end++) {
                used += lines_of(&plan, first, end);
            }
            write_band(stream, &plan, first, row, end);
        }
        first = band_end(&plan, first);
    } while (first < self->column_count);
    if (used + strlen(notes) / PAGE_WIDTH > PAGE_LINES + 4) {
        open_float(stream, self, false);
    }
    fputs("\\raggedright ", stream);
    write_text(stream, notes, PAGE_WIDTH / 2);
    fputs("\n\\end{table}\n", stream);
}

void figure_write_latex(arena *owner, FILE *stream, const char *name, const char *title,
                        const char *conditions) {
    write_opening(stream);
    fprintf(stream,
            "%% Needs the package graphicx, and this folder in "
            "\\graphicspath.\n\\begin{figure}[htbp]\n\\centering\n"
            "\\includegraphics[width=\\linewidth,height=0.8\\textheight,keepaspectratio]{{%s}.pdf}\n",
            name);
    write_caption(owner, stream, title, text_format(owner, ". %s", conditions ? conditions : ""));
    fprintf(stream, "\\label{fig:%s}\n\\end{figure}\n", name);
}
