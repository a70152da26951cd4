#include "harness/report/plot.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "harness/report/escape.h"
#include "harness/report/latex.h"
#include "harness/support/process.h"
#include "harness/support/statistics.h"

static size_t enlist(arena *owner, string_list *names, const char *name) {
    const size_t place = string_list_find(names, name);
    if (place == names->count) {
        string_list_add(owner, names, name);
    }
    return place;
}

void plot_add(arena *owner, plot *self, const char *panel, const char *group, const char *series,
              double value, double deviation) {
    *APPEND(owner, self->points, self->point_count) =
        (plot_point){enlist(owner, &self->panels, panel), enlist(owner, &self->groups, group),
                     enlist(owner, &self->series, series), value, deviation};
}

bool plot_spans_widely(const plot *self) {
    enum { WIDEST_LINEAR_SPAN = 8 };
    ratio_summary values = {0};
    for (size_t index = 0; index < self->point_count; index++) {
        ratio_summary_add(&values, self->points[index].value);
    }
    return values.highest > WIDEST_LINEAR_SPAN * values.lowest;
}

static void write_variable(FILE *stream, const char *name, const char *text) {
    fprintf(stream, "%s = ", name);
    for (const char *end; (end = strchr(text, '\n')); text = end + 1) {
        char *line = strndup(text, (size_t)(end - text));
        write_gnuplot_string(stream, line ? line : "");
        fputs(".\"\\n\".", stream);
        free(line);
    }
    write_gnuplot_string(stream, text);
    fputc('\n', stream);
}

static void write_array(FILE *stream, const char *name, const string_list *texts) {
    fprintf(stream, "array %s[%zu]\n", name, texts->count);
    for (size_t index = 0; index < texts->count; index++) {
        char element[64];
        snprintf(element, sizeof element, "%s[%zu]", name, index + 1);
        write_variable(stream, element, texts->items[index]);
    }
}

static bool write_data(arena *owner, const plot *self, const char *path, cz_error *error) {
    draft file;
    if (!draft_open(owner, path, &file, error)) {
        return false;
    }
    fprintf(file.stream, "# Data for %s.gp.\nset encoding utf8\n", self->script);
    write_variable(file.stream, "heading", self->title);
    write_variable(file.stream, "subheading", self->subtitle);
    write_variable(file.stream, "warning", self->warning ? self->warning : "");
    write_variable(file.stream, "group_label", self->group_label);
    write_variable(file.stream, "value_label", self->value_label);
    fprintf(file.stream, "logarithmic = %d\nfactors = %d\n", self->logarithmic, self->factors);
    write_array(file.stream, "panels", &self->panels);
    write_array(file.stream, "groups", &self->groups);
    write_array(file.stream, "series", &self->series);
    fputs("# panel, group, series, value, deviation\n$points << END\n", file.stream);
    for (size_t index = 0; index < self->point_count; index++) {
        const plot_point *point = &self->points[index];
        fprintf(file.stream, "%zu %zu %zu %.6g %.6g\n", point->panel + 1, point->group + 1, point->series + 1,
                point->value, point->deviation);
    }
    fputs("END\n", file.stream);
    return draft_close(&file, true, error);
}

// Asks fontconfig about each character beyond ASCII. `texts` are valid UTF-8, as all of machine.json is.
static bool fonts_cover(arena *owner, const string_list *texts, string_list *asked) {
    for (size_t index = 0; index < texts->count; index++) {
        for (const uint8_t *next = (const uint8_t *)texts->items[index]; *next;) {
            const uint8_t lead = *next++;
            uint32_t code_point = lead & (lead < 0xE0 ? 0x1FU : lead < 0xF0 ? 0x0FU : 0x07U);
            for (; (*next & 0xC0) == 0x80; next++) {
                code_point = code_point << 6 | (*next & 0x3FU);
            }
            const char *query = lead < 0x80 ? NULL : text_format(owner, ":charset=%x", code_point);
            if (!query || string_list_find(asked, query) < asked->count) {
                continue;
            }
            string_list_add(owner, asked, query);
            const char *const argv[] = {"fc-list", "--quiet", query, NULL};
            cz_error uncovered;
            if (!process_check(owner, &(process_request){.argv = argv}, &uncovered)) {
                return false;
            }
        }
    }
    return true;
}

static bool has_all_glyphs(arena *owner, const plot *self) {
    const char *headings[] = {self->title, self->subtitle};
    string_list asked = {0};
    return fonts_cover(owner, &(string_list){headings, COUNT_OF(headings)}, &asked) &&
           fonts_cover(owner, &self->panels, &asked) && fonts_cover(owner, &self->groups, &asked) &&
           fonts_cover(owner, &self->series, &asked);
}

// The date is all that differs from one drawing to the next. Blanks keep the offsets that a PDF records.
static bool blank_creation_date(arena *owner, const draft *image, cz_error *error) {
    size_t length;
    const char *bytes = file_read(owner, image->temporary, &length, error);
    const char *date = bytes ? memmem(bytes, length, "/CreationDate (", strlen("/CreationDate (")) : NULL;
    if (date && fseek(image->stream, date - bytes, SEEK_SET) == 0) {
        fprintf(image->stream, "%*s", (int)strcspn(date, ")") + 1, "");
    }
    return bytes != NULL;
}

static bool draw_as(workspace *space, const plot *self, const char *directory, const char *const *types,
                    cz_error *error) {
    arena *memory = &space->memory;
    // gnuplot runs among the scripts, so that no path of the user's has to pass through its language.
    char absolute[PATH_MAX];
    if (!realpath(directory, absolute)) {
        return error_file(error, directory);
    }
    const char *data = text_format(memory, "%s/%s.gp", absolute, self->name);
    const bool glyphs = has_all_glyphs(memory, self);
    if (!glyphs) {
        fprintf(stderr, "Note: no installed font has some characters of %s.png; the .svg keeps them\n",
                self->name);
    }
    bool ok = write_data(memory, self, data, error);
    for (size_t index = 0; ok && types[index]; index++) {
        // Curves are too wide for a page, whose letters must stay legible.
        const bool is_pdf = text_equal(types[index], "pdf"),
                   as_panels = is_pdf && text_equal(self->script, "lines");
        const char *const argv[] = {"gnuplot",
                                    "--default-settings",
                                    "-e",
                                    text_format(memory, "image_type = '%s'; has_glyphs = %d; numeric = %d",
                                                types[index], glyphs, as_panels),
                                    data,
                                    text_format(memory, "%s.gp", as_panels ? "panels" : self->script),
                                    NULL};
        draft image;
        if (!draft_open(memory, text_format(memory, "%s/%s.%s", directory, self->name, types[index]), &image,
                        error)) {
            return false;
        }
        // Without CAIRO_DEBUG_PDF, cairo 1.18 compresses the date, which then cannot be blanked.
        const char *settings[] = {"SOURCE_DATE_EPOCH=0", "CAIRO_DEBUG_PDF=1"};
        const process_request request = {.argv = argv,
                                         .environment = {settings, COUNT_OF(settings)},
                                         .directory = text_format(memory, "%s/plots", space->data),
                                         .output = image.stream};
        ok = draft_close(&image,
                         process_check(memory, &request, error) &&
                             (!is_pdf || blank_creation_date(memory, &image, error)),
                         error);
    }
    return ok;
}

bool plot_draw(workspace *space, const plot *self, const char *directory, cz_error *error) {
    draft file;
    if (!draw_as(space, self, directory, (const char *const[]){"svg", "png", "pdf", NULL}, error) ||
        !draft_open(&space->memory, text_format(&space->memory, "%s/%s.tex", directory, self->name), &file,
                    error)) {
        return false;
    }
    figure_write_latex(&space->memory, file.stream, self->name, self->title, self->subtitle);
    return draft_close(&file, true, error);
}

bool plot_print(workspace *space, const plot *self, const char *directory, cz_error *error) {
    return draw_as(space, self, directory, (const char *const[]){"pdf", NULL}, error);
}
