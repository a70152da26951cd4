#include "harness/report/page.h"

#include <ctype.h>
#include <string.h>

#include "harness/report/escape.h"

typedef struct {
    workspace *space;
    FILE *stream;
    json_t *terms; // their meanings by their names
    cz_error *error;
} page;

static void write_element(FILE *stream, const char *opening, const char *text, const char *closing) {
    fputs(opening, stream);
    write_html(stream, text);
    fputs(closing, stream);
}

static void write_list(FILE *stream, const char *class, const string_list *lines) {
    if (!lines->count) {
        return;
    }
    fprintf(stream, "<ul class=\"%s\">\n", class);
    for (size_t index = 0; index < lines->count; index++) {
        write_element(stream, "<li>", lines->items[index], "</li>\n");
    }
    fputs("</ul>\n", stream);
}

static void write_table(FILE *stream, const table *self) {
    fputs("<div class=\"wide\"><table>\n<thead><tr>", stream);
    for (const table_column *next = self->columns; next < END_OF(self->columns, self->column_count); next++) {
        write_element(stream, column_is_numeric(next) ? "<th class=\"number\"><button>" : "<th><button>",
                      next->heading, "</button></th>");
    }
    fputs("</tr></thead>\n<tbody>\n", stream);
    for (size_t index = 0; index < self->cell_count; index++) {
        const size_t place = index % self->column_count;
        const table_column *column = &self->columns[place];
        fputs(place ? "" : "<tr>", stream);
        write_element(stream,
                      column_is_numeric(column)     ? "<td class=\"number\">"
                      : column->type == COLUMN_CODE ? "<td class=\"code\">"
                                                    : "<td>",
                      table_cell_text(self, &self->cells[index], true), "</td>");
        fputs(place + 1 < self->column_count ? "" : "</tr>\n", stream);
    }
    fputs("</tbody></table></div>\n", stream);
    write_list(stream, "notes", &self->notes);
}

// As a word, or as its plural. Only a capital of the term must be a capital in the text.
static bool uses_term(const char *text, const char *term) {
    for (const char *at = text; (at = isupper((uint8_t)*term) ? strstr(at, term) : strcasestr(at, term));
         at++) {
        const char *end = at + strlen(term) + (at[strlen(term)] == 's');
        if ((at == text || !isalnum((uint8_t)at[-1])) && !isalnum((uint8_t)*end)) {
            return true;
        }
    }
    return false;
}

static void write_terms(const page *self, const string_list *texts) {
    const char *all = string_list_join(&self->space->memory, texts, "\n");
    bool any = false;
    for (void *item = json_object_iter(self->terms); item; item = json_object_iter_next(self->terms, item)) {
        const char *meaning = json_string_value(json_object_iter_value(item));
        if (meaning && uses_term(all, json_object_iter_key(item))) {
            write_element(self->stream, any ? "<div><dt>" : "<dl class=\"terms\">\n<div><dt>",
                          json_object_iter_key(item), "</dt>");
            write_element(self->stream, "<dd>", meaning, "</dd></div>\n");
            any = true;
        }
    }
    fputs(any ? "</dl>\n" : "", self->stream);
}

// What a section says in words of its own. Patterns and commands are the user's.
static string_list words_of(arena *owner, const table *self) {
    string_list texts = {0};
    string_list_add(owner, &texts, self->title);
    for (size_t column = 0; column < self->column_count; column++) {
        string_list_add(owner, &texts, self->columns[column].heading);
        for (size_t index = column; index < self->cell_count; index += self->column_count) {
            const char *text = self->cells[index].text;
            if (self->columns[column].type != COLUMN_CODE && !isdigit((uint8_t)*text)) {
                string_list_add_once(owner, &texts, text);
            }
        }
    }
    return texts;
}

static void write_answer(const page *self, const document *report) {
    string_list texts = {0};
    for (size_t index = 0; index < report->answer_count; index++) {
        const answer_line *line = &report->answer[index];
        fputs(index ? "" : "<ul class=\"answer\">\n", self->stream);
        if (line->sentence) {
            write_element(self->stream, "<li class=\"sentence\">", line->sentence, "</li>\n");
            string_list_add(report->memory, &texts, line->sentence);
        }
        if (line->figures) {
            write_element(self->stream, "<li>", line->figures, "</li>\n");
            string_list_add(report->memory, &texts,
                            strchr(line->figures, ':') ? strchr(line->figures, ':') : "");
        }
    }
    fputs(report->answer_count ? "</ul>\n" : "", self->stream);
    if (report->answer_key) {
        write_element(self->stream, "<p class=\"key\">Here ", report->answer_key, ".</p>\n");
        string_list_add(report->memory, &texts, report->answer_key);
    }
    write_terms(self, &texts);
}

// gnuplot escapes the text that it shows, but some versions put a series' name into <title> as it is.
static void write_drawing(FILE *stream, const char *svg) {
    for (const char *line = svg; *line;) {
        const size_t length = strcspn(line, "\n");
        const char *title = memmem(line, length, "<title>", strlen("<title>"));
        fwrite(line, 1, title ? (size_t)(title - line) : length, stream);
        fputc('\n', stream);
        line += length + (line[length] != '\0');
    }
}

static bool write_plot(const page *self, const page_part *part, const plot *figure) {
    arena *memory = &self->space->memory;
    const char *path = text_format(memory, "%s/plots/%s.svg", part->directory, figure->name);
    size_t length;
    const char *file = file_read(memory, path, &length, self->error);
    const char *svg = file ? strstr(file, "<svg") : NULL;
    if (!svg) {
        return file && (error_set(self->error, ERROR_SYSTEM, "gnuplot wrote no SVG") ||
                        error_blame(self->error, path));
    }
    write_element(self->stream, "<figure role=\"img\" aria-label=\"", figure->title, "\">\n");
    write_drawing(self->stream, svg);
    fputs("</figure>\n", self->stream);
    return true;
}

static bool write_opening(const page *self, const page_part *part, bool alone) {
    const document *report = &part->plain;
    write_element(self->stream, alone ? "<h1>" : "<h2>", report->title, alone ? "</h1>\n" : "</h2>\n");
    write_list(self->stream, "warnings", &report->warnings);
    write_answer(self, report);
    write_list(self->stream, "warnings", &report->troubles);
    for (const section *next = report->sections; next < END_OF(report->sections, report->section_count);
         next++) {
        if (next->opens && next->plot && !write_plot(self, part, next->plot)) {
            return false;
        }
    }
    return true;
}

static void write_contents(FILE *stream, const document *report, size_t number) {
    fputs("<nav><ul>\n", stream);
    for (size_t index = 0; index < report->section_count; index++) {
        fprintf(stream, "<li><a href=\"#part-%zu-%zu\">", number, index + 1);
        write_element(stream, "", report->sections[index].table->title, "</a></li>\n");
    }
    fputs("</ul></nav>\n", stream);
}

static bool write_sections(const page *self, const page_part *part, size_t number) {
    FILE *stream = self->stream;
    const document *report = &part->plain;
    write_element(stream, "<p>", report->introduction, "</p>\n");
    write_contents(stream, report, number);
    for (size_t index = 0; index < report->section_count; index++) {
        const section *next = &report->sections[index];
        fprintf(stream, "<section id=\"part-%zu-%zu\">\n", number, index + 1);
        write_element(stream, "<h3>", next->table->title, "</h3>\n");
        if (next->plot && !next->opens && !write_plot(self, part, next->plot)) {
            return false;
        }
        fputs(next->markup ? next->markup : "", stream);
        const size_t rows = next->table->cell_count / next->table->column_count;
        const bool folded = next->detail && rows > 20;
        if (folded) {
            fprintf(stream, "<details><summary>%zu rows</summary>\n", rows);
        }
        write_table(stream, next->table);
        const string_list texts = words_of(report->memory, next->table);
        write_terms(self, &texts);
        fputs(folded ? "</details>\n</section>\n" : "</section>\n", stream);
    }
    return true;
}

static bool write_asset(const page *self, const char *element, const char *name) {
    arena *memory = &self->space->memory;
    size_t length;
    const char *text =
        file_read(memory, text_format(memory, "%s/plots/%s", self->space->data, name), &length, self->error);
    return text && fprintf(self->stream, "<%s>\n%s</%s>\n", element, text, element) != 0;
}

static bool write_all(const page *self, const page_part *parts, size_t count) {
    FILE *stream = self->stream;
    const char *title = count == 1 ? parts->report.title : "Benchmark results";
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
          "'unsafe-inline'; "
          "script-src 'unsafe-inline'\">\n",
          stream);
    write_element(stream, "<title>", title, "</title>\n");
    bool ok = write_asset(self, "style", "page.css");
    fputs("</head>\n<body>\n", stream);
    for (size_t index = 0; index < count; index++) {
        if (parts[index].report.busy) {
            write_element(stream, "<p class=\"alarm\">", parts[index].report.busy, "</p>\n");
            break;
        }
    }
    if (count > 1) {
        write_element(stream, "<h1>", title, "</h1>\n");
    }
    for (size_t index = 0; ok && index < count; index++) {
        ok = write_opening(self, &parts[index], count == 1);
    }
    for (size_t index = 0; ok && index < count; index++) {
        write_element(stream, "<h2>Tables",
                      count > 1 ? text_format(&self->space->memory, ": %s", parts[index].report.title) : "",
                      "</h2>\n");
        ok = write_sections(self, &parts[index], index + 1);
    }
    ok = ok && write_asset(self, "script", "page.js");
    fputs("</body>\n</html>\n", stream);
    return ok;
}

bool page_write(workspace *space, const page_part *parts, size_t count, const char *path, cz_error *error) {
    const char *terms_path = text_format(&space->memory, "%s/plots/page.json", space->data);
    json_t *terms = file_exists(terms_path) ? workspace_load(space, terms_path, error)
                                            : workspace_keep(space, json_object());
    draft file;
    return terms && draft_open(&space->memory, path, &file, error) &&
           draft_close(&file, write_all(&(page){space, file.stream, terms, error}, parts, count), error);
}
