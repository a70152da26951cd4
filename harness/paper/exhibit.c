#include "harness/paper/exhibit.h"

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

// Builds the suite's table of this name again, with some keys of its definition replaced.
static bool rebuild(workspace *space, const char *name, json_t *changes, const document **report,
                    cz_error *error) {
    const json_t *tables = json_object_get(json_object_get((*report)->data->machine, "suite"), "tables");
    json_t *definition = workspace_keep(space, json_pack("{s:s}", "name", name));
    for (size_t index = 0; index < json_array_size(tables); index++) {
        if (text_equal(json_text_or(json_array_get(tables, index), "name", ""), name)) {
            json_object_update(definition, json_array_get(tables, index));
        }
    }
    json_object_update(definition, changes);
    document *own = arena_new(&space->memory, 1, sizeof *own);
    *own = (document){.memory = &space->memory, .data = (*report)->data};
    *report = own;
    const bool ok = !json_object_get(definition, "kind") || report_add_table(own, definition, error);
    document_drop_empty(own);
    return ok;
}

bool exhibit_write(workspace *space, const char *suite, const document *report, json_t *exhibit,
                   const char *out, FILE *stream, string_list *said, cz_error *error) {
    arena *memory = &space->memory;
    const char *name = "", *plotted = NULL, *title = NULL, *caption = "";
    json_t *changes = NULL, *filters = NULL, *headings = NULL;
    int notes = 1;
    if (!json_fields(exhibit, "show", error, "{s?s s?s s?s s?s s?o s?o s?o s?b !}", "table", &name, "plot",
                     &plotted, "title", &title, "caption", &caption, "with", &changes, "rows", &filters,
                     "columns", &headings, "notes", &notes)) {
        return false;
    }
    name = plotted ? plotted : name;
    if (report && changes && !rebuild(space, name, changes, &report, error)) {
        return false;
    }
    const section *source = section_named(report, name);
    if (!source || (plotted && !source->plot)) {
        typeset_macro(stream, "note", text_format(memory, "The run of suite %s has no %s.", suite, name),
                      NULL);
        return true;
    }
    if (!plotted) {
        table part = table_select(source->table, filters, headings);
        part = part.cell_count ? part : *source->table;
        part.title = title ? title : part.title;
        part.notes = notes ? part.notes : (string_list){0};
        typeset_table(stream, &part, caption, said);
        return true;
    }
    plot figure = *source->plot;
    figure.name = text_format(memory, "%s-%s", suite, figure.name);
    // Both names are made of letters, digits and "._-".
    fprintf(stream, "\\def\\plotfile{figures/%s.pdf}\n", figure.name);
    typeset_macro(stream, "plot", title ? title : figure.title, caption, NULL);
    return plot_print(space, &figure, text_format(memory, "%s/figures", out), error);
}
