// Writes a document as report.md, tables/ and plots/.
#include "harness/report/document.h"
#include "harness/report/escape.h"

static bool save_table(arena *owner, const table *self, const char *folder, cz_error *error) {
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
        forms[index].write(file.stream, self);
        if (!draft_close(&file, true, error)) {
            return false;
        }
    }
    return true;
}

static void write_introduction(FILE *stream, const document *self) {
    fputs("# ", stream);
    write_markdown(stream, self->title);
    for (size_t index = 0; index < self->warnings.count; index++) {
        fputs("\n\n> **Note.** ", stream);
        write_markdown(stream, self->warnings.items[index]);
    }
    fputs("\n\n", stream);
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
        if (next->plot) {
            fputs("\n![", file.stream);
            write_markdown(file.stream, next->plot->title);
            fprintf(file.stream, "](plots/%s.svg)\n", next->plot->name);
        }
    }
    return draft_close(&file, true, error);
}

bool document_publish(workspace *space, const document *self, const char *directory, cz_error *error) {
    arena *memory = &space->memory;
    const char *tables = text_format(memory, "%s/tables", directory);
    const char *plots = text_format(memory, "%s/plots", directory);
    const char *overview = text_format(memory, "%s/report.md", directory);
    if (!make_directories(memory, tables, error) || !make_directories(memory, plots, error)) {
        return false;
    }
    for (size_t index = 0; index < self->section_count; index++) {
        if (!save_table(memory, self->sections[index].table, tables, error)) {
            return false;
        }
    }
    if (!save_overview(self, overview, error)) {
        return false;
    }
    for (size_t index = 0; index < self->warnings.count; index++) {
        printf("Note: %s\n", text_first_line(memory, self->warnings.items[index]));
    }
    printf("Report: %s\nTables: %s/ (.md, .tex, .csv)\n", overview, tables);
    for (size_t index = 0; index < self->section_count; index++) {
        const plot *figure = self->sections[index].plot;
        if (!figure) {
            continue;
        }
        if (!plot_draw(space, figure, plots, error)) {
            return false;
        }
        printf("Plot:   %s/%s.png (and .svg)\n", plots, figure->name);
    }
    return true;
}
