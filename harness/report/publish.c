#include "harness/report/publish.h"

#include "harness/report/escape.h"
#include "harness/report/latex.h"

// LaTeX is for people, and takes the table in words.
static bool save_table(arena *owner, const table *self, const table *plain, const char *folder,
                       cz_error *error) {
    static const struct {
        const char *extension;
        void (*write)(FILE *stream, const table *self);
    } forms[] = {{"md", table_write_markdown}, {"tex", table_write_latex}, {"csv", table_write_csv}};
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        draft file;
        if (!draft_open(owner, text_format(owner, "%s/%s.%s", folder, self->name, forms[index].extension),
                        &file, error)) {
            return false;
        }
        forms[index].write(file.stream, forms[index].write == table_write_latex ? plain : self);
        if (!draft_close(&file, true, error)) {
            return false;
        }
    }
    return true;
}

static void write_lines(FILE *stream, const char *first, const char *later, const string_list *lines) {
    for (size_t index = 0; index < lines->count; index++) {
        fputs(index ? later : first, stream);
        write_markdown(stream, lines->items[index]);
        fputc('\n', stream);
    }
}

static void write_figure(FILE *stream, const plot *figure) {
    fputs("\n![", stream);
    write_markdown(stream, figure->title);
    fprintf(stream, "](plots/%s.svg)\n", figure->name);
}

static void write_introduction(FILE *stream, const document *self) {
    static const char note[] = "\n> **Note.** ";
    fputs("# ", stream);
    write_markdown(stream, self->title);
    fputc('\n', stream);
    write_lines(stream, note, note, &(string_list){(const char **)&self->busy, self->busy != NULL});
    write_lines(stream, note, note, &self->warnings);
    for (size_t index = 0; index < self->answer_count; index++) {
        const answer_line *line = &self->answer[index];
        fputs(index ? "- " : "\n- ", stream);
        write_markdown(stream, line->figures ? line->figures : line->sentence);
        fputc('\n', stream);
    }
    if (self->answer_key) {
        fputs("\nHere ", stream);
        write_markdown(stream, self->answer_key);
        fputs(".\n", stream);
    }
    write_lines(stream, "\n> ", "\n> ", &self->troubles);
    for (const section *next = self->sections; next < END_OF(self->sections, self->section_count); next++) {
        if (next->opens && next->plot) {
            write_figure(stream, next->plot);
        }
    }
    fputc('\n', stream);
    write_markdown(stream, self->introduction);
    fputc('\n', stream);
}

static bool save_overview(const document *self, const char *path, cz_error *error) {
    draft file;
    if (!draft_open(self->memory, path, &file, error)) {
        return false;
    }
    write_introduction(file.stream, self);
    for (size_t index = 0; index < self->section_count; index++) {
        const section *next = &self->sections[index];
        if (next->detail) {
            fputs("\n[", file.stream);
            write_markdown(file.stream, next->table->title);
            fprintf(file.stream, "](tables/%s.md)\n", next->table->name);
        } else {
            fputc('\n', file.stream);
            table_write_markdown(file.stream, next->table);
        }
        if (next->plot && !next->opens) {
            write_figure(file.stream, next->plot);
        }
    }
    return draft_close(&file, true, error);
}

bool publish_files(workspace *space, const page_part *part, cz_error *error) {
    const document *self = &part->report;
    const char *directory = part->directory;
    arena *memory = &space->memory;
    const char *tables = text_format(memory, "%s/tables", directory);
    const char *plots = text_format(memory, "%s/plots", directory);
    const char *overview = text_format(memory, "%s/report.md", directory);
    if (!make_directories(memory, tables, error) || !make_directories(memory, plots, error)) {
        return false;
    }
    for (size_t index = 0; index < self->section_count; index++) {
        if (!save_table(memory, self->sections[index].table, part->plain.sections[index].table, tables,
                        error)) {
            return false;
        }
    }
    if (!save_overview(self, overview, error)) {
        return false;
    }
    printf("Report: %s\nTables: %s/ (.md, .tex, .csv)\n", overview, tables);
    for (size_t index = 0; index < self->section_count; index++) {
        const plot *figure = part->plain.sections[index].plot;
        if (!figure) {
            continue;
        }
        if (!plot_draw(space, figure, plots, error)) {
            return false;
        }
        printf("Plot:   %s/%s.png (and .svg, .pdf, .tex)\n", plots, figure->name);
    }
    return page_write(space, part, 1, text_format(memory, "%s/report.html", directory), error);
}

static void print_lines(arena *owner, FILE *stream, const char *opening, const string_list *lines,
                        string_list *said) {
    for (size_t index = 0; index < lines->count; index++) {
        if (!string_list_has(said, lines->items[index])) {
            string_list_add(owner, said, lines->items[index]);
            fprintf(stream, "%s%s\n", opening, text_first_line(owner, lines->items[index]));
        }
    }
    fflush(stream);
}

static void print_answer(const document *self) {
    printf("\n%s\n", text_first_line(self->memory, self->title));
    for (const answer_line *line = self->answer; line < END_OF(self->answer, self->answer_count); line++) {
        if (line->sentence) {
            printf("- %s\n", text_first_line(self->memory, line->sentence));
        }
        if (line->figures) {
            printf("  %s\n", text_first_line(self->memory, line->figures));
        }
    }
}

bool publish_answers(workspace *space, const page_part *parts, size_t count, const char *directory,
                     cz_error *error) {
    arena *memory = &space->memory;
    const char *path = directory ? text_format(memory, "%s/report.html", directory) : NULL, *key = NULL;
    if (path && !text_equal(directory, parts->directory) && !page_write(space, parts, count, path, error)) {
        return false;
    }
    string_list said = {0};
    for (const page_part *part = parts; part < parts + count; part++) {
        print_lines(memory, stdout,
                    "Note: ", &(string_list){(const char **)&part->report.busy, part->report.busy != NULL},
                    &said);
        print_lines(memory, stdout, "Note: ", &part->report.warnings, &said);
        print_lines(memory, stderr, "", &part->report.troubles, &said);
    }
    for (const page_part *part = parts; part < parts + count; part++) {
        if (part->report.answer_count) {
            print_answer(&part->report);
        }
        key = part->report.answer_key ? part->report.answer_key : key;
    }
    if (key) {
        printf("Here %s.\n", key);
    }
    if (path) {
        printf("Page: %s\n", path);
    }
    return true;
}

bool document_publish(workspace *space, const document *self, const char *directory, cz_error *error) {
    const page_part part = {*self, *self, directory};
    return publish_files(space, &part, error) && publish_answers(space, &part, 1, directory, error);
}
