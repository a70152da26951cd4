#include "harness/paper/exhibit.h"

#include "harness/compare/comparison.h"
#include "harness/paper/claim.h"
#include "harness/paper/typeset.h"
#include "harness/report/report.h"
#include "harness/support/json.h"

// `names` is a string or an array of them.
static bool is_among(const char *text, const json_t *names) {
    bool found = json_is_string(names) && text_equal(json_string_value(names), text);
    for (size_t index = 0; index < json_array_size(names); index++) {
        found = found || is_among(text, json_array_get(names, index));
    }
    return found;
}

static bool row_is_chosen(const table *source, const table_cell *row, const json_t *filters) {
    size_t passed = 0;
    for (size_t column = 0; column < source->column_count; column++) {
        passed += is_among(row[column].text, json_object_get(filters, source->columns[column].heading));
    }
    return passed == json_object_size(filters);
}

static table table_select(const table *source, const json_t *filters, const json_t *headings) {
    table part = {
        .owner = source->owner, .name = source->name, .title = source->title, .notes = source->notes};
    for (size_t column = 0; column < source->column_count; column++) {
        if (!headings || is_among(source->columns[column].heading, headings)) {
            table_add_column(&part, source->columns[column].type, source->columns[column].heading);
        }
    }
    for (size_t first = 0; first < source->cell_count; first += source->column_count) {
        const table_cell *row = &source->cells[first];
        for (size_t column = 0; column < source->column_count && row_is_chosen(source, row, filters);
             column++) {
            if (!headings || is_among(source->columns[column].heading, headings)) {
                *table_add(&part, "") = row[column];
            }
        }
    }
    return part;
}

static const section *section_named(const document *report, const char *name) {
    for (size_t index = 0; report && index < report->section_count; index++) {
        if (text_equal(report->sections[index].table->name, name)) {
            return &report->sections[index];
        }
    }
    return NULL;
}

typedef struct {
    const char *suite, *name, *title, *caption;
    const char *file; // NULL for the appendix
    bool is_plot, has_notes;
    json_t *changes, *filters, *headings;
} exhibit;

// The suite's definition of the table, with some keys replaced.
static json_t *changed_definition(workspace *space, const exhibit *self, const document *report) {
    const json_t *tables = json_object_get(json_object_get(report->data->machine, "suite"), "tables");
    json_t *definition = workspace_keep(space, json_pack("{s:s}", "name", self->name));
    for (size_t index = 0; index < json_array_size(tables); index++) {
        if (text_equal(json_text_or(json_array_get(tables, index), "name", ""), self->name)) {
            json_object_update(definition, json_array_get(tables, index));
        }
    }
    json_object_update(definition, self->changes);
    return definition;
}

static bool add_machines(paper_runs *runs, const exhibit *self, json_t *definition, document *own,
                         cz_error *error) {
    const char *names[] = {text_format(own->memory, "%s/%s", SECOND_MACHINE, self->suite), self->suite};
    string_list directories = {0};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const char *path = text_format(own->memory, "%s/%s", runs->directory, names[index]);
        if (file_exists(text_format(own->memory, "%s/machine.json", path))) {
            string_list_add(own->memory, &directories, path);
        }
    }
    return !directories.count || comparison_add_machines(runs->space, &directories, definition, own, error);
}

static bool rebuild(paper_runs *runs, const exhibit *self, const document **report, cz_error *error) {
    json_t *definition = changed_definition(runs->space, self, *report);
    document *own = arena_new(&runs->space->memory, 1, sizeof *own);
    *own = (document){.memory = &runs->space->memory, .data = (*report)->data};
    *report = own;
    const char *kind = json_text_or(definition, "kind", NULL);
    const bool ok = !kind || (text_equal(kind, "machines") ? add_machines(runs, self, definition, own, error)
                                                           : report_add_table(own, definition, error));
    document_drop_empty(own);
    return ok;
}

static bool write_exhibit(exhibition *hall, const exhibit *self, FILE *stream, cz_error *error) {
    workspace *space = hall->runs->space;
    arena *memory = &space->memory;
    const document *report;
    if (!runs_find(hall->runs, self->suite, &report, error) ||
        (report && self->changes && !rebuild(hall->runs, self, &report, error))) {
        return false;
    }
    const section *source = section_named(report, self->name);
    if (!source || (self->is_plot && !source->plot)) {
        typeset_macro(stream, "note",
                      text_format(memory, "The run of suite %s has no %s.", self->suite, self->name), NULL);
        return true;
    }
    if (!self->is_plot) {
        table part = table_select(source->table, self->filters, self->headings);
        part = part.cell_count ? part : *source->table;
        part.title = self->title ? self->title : part.title;
        part.notes = self->has_notes ? part.notes : (string_list){0};
        typeset_table(stream, &part, self->caption, &hall->said);
        return true;
    }
    plot figure = *source->plot;
    figure.name = self->file ? self->file
                             : text_format(memory, "%s-%s", path_tail(memory, self->suite, 1), figure.name);
    // Both names are made of letters, digits and "._-".
    fprintf(stream, "\\def\\plotfile{figures/%s.pdf}\n", figure.name);
    typeset_macro(stream, "plot", self->title ? self->title : figure.title, self->caption, NULL);
    return plot_print(space, &figure, text_format(memory, "%s/figures", hall->out), error);
}

bool exhibit_write(exhibition *hall, const char *suite, json_t *definition, cz_error *error) {
    arena *memory = &hall->runs->space->memory;
    exhibit self = {.suite = suite, .name = "", .caption = ""};
    const char *plotted = NULL;
    int notes = 1;
    if (!json_fields(definition, "show", error, "{s?s s?s s?s s?s s?o s?o s?o s?b s?s s?s !}", "table",
                     &self.name, "plot", &plotted, "title", &self.title, "caption", &self.caption, "with",
                     &self.changes, "rows", &self.filters, "columns", &self.headings, "notes", &notes,
                     "suite", &self.suite, "as", &self.file)) {
        return false;
    }
    if (!run_name_is_sound(memory, self.suite) || (self.file && !text_is_name(self.file))) {
        return error_set(error, ERROR_USAGE,
                         "show: \"suite\" and \"as\" are names of letters, digits and \"._-\"");
    }
    self.is_plot = plotted;
    self.has_notes = notes;
    self.name = plotted ? plotted : self.name;
    if (!self.file) {
        return write_exhibit(hall, &self, hall->appendix, error);
    }
    draft file;
    return draft_open(memory, text_format(memory, "%s/figures/%s.tex", hall->out, self.file), &file, error) &&
           draft_close(&file, write_exhibit(hall, &self, file.stream, error), error);
}
