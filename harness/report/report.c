#include "harness/report/report.h"

#include <inttypes.h>

#include "harness/report/document.h"
#include "harness/report/escape.h"
#include "harness/support/json.h"

typedef void table_builder(document *self, const table_spec *spec);

static table_builder *parse_table(arena *owner, json_t *definition, table_spec *spec, cz_error *error) {
    static const struct {
        const char *kind;
        table_builder *build;
    } builders[] = {
        {"groups", build_groups},
        {"cells", build_cells},
        {"speedups", build_speedups},
        {"ratios", build_ratios},
        {"stages", build_stages},
        {"stage-groups", build_stage_groups},
        {"best", build_best},
        {"blocks", build_blocks},
        {"compression", build_compression},
        {"cost-model", build_cost_model},
        {"codecs", build_codecs},
        {"curves", build_curves},
        {"operations", build_operations},
        {"savings", build_savings},
        {"ranges", build_ranges},
        {"amdahl", build_amdahl},
    };
    if (!table_spec_parse(owner, definition, spec, error)) {
        return NULL;
    }
    for (size_t index = 0; index < COUNT_OF(builders); index++) {
        if (text_equal(builders[index].kind, spec->kind)) {
            return builders[index].build;
        }
    }
    error_set(error, ERROR_USAGE, "table '%s': '%s' is no kind of table", spec->name, spec->kind);
    return NULL;
}

bool report_check_tables(arena *owner, const json_t *tables, cz_error *error) {
    table_spec spec;
    for (size_t index = 0; index < json_array_size(tables); index++) {
        if (!parse_table(owner, json_array_get(tables, index), &spec, error)) {
            return false;
        }
    }
    return true;
}

static bool build_sections(document *self, cz_error *error) {
    const json_t *tables = json_object_get(json_object_get(self->data->machine, "suite"), "tables");
    for (size_t index = 0; index < json_array_size(tables); index++) {
        table_spec spec;
        table_builder *build = parse_table(self->memory, json_array_get(tables, index), &spec, error);
        if (!build) {
            return false;
        }
        build(self, &spec);
    }
    build_inventory(self);
    // Filters and failures can leave a table or a figure without data.
    size_t kept = 0;
    for (size_t index = 0; index < self->section_count; index++) {
        section next = self->sections[index];
        next.plot = next.plot && next.plot->point_count ? next.plot : NULL;
        if (next.table->cell_count) {
            self->sections[kept++] = next;
        }
    }
    self->section_count = kept;
    return true;
}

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

// What a reader must know before trusting any figure.
static string_list warnings_of(const document *self) {
    const results *data = self->data;
    string_list warnings = {0};
    cz_error ignored;
    json_strings(self->memory, json_object_get(data->machine, "notes"), "", &warnings, &ignored);
    if (!json_object_get(data->machine, "finished")) {
        string_list_add(self->memory, &warnings, "This run did not finish: some cells lack runs.");
    }
    size_t failed = 0;
    for (size_t index = 0; index < data->cell_count; index++) {
        const cell *next = &data->cells[index];
        failed += next->failure && next->failure->status != STATUS_UNSUPPORTED &&
                  !json_is_true(json_object_get(next->route->record, "peer"));
    }
    if (failed) {
        string_list_add(self->memory, &warnings,
                        text_format(self->memory,
                                    "This run FAILED: czgrep was wrong or broke down in %zu cells.", failed));
    }
    return warnings;
}

static void write_introduction(FILE *stream, const document *self, const string_list *warnings) {
    const json_t *machine = self->data->machine, *suite = json_object_get(machine, "suite");
    const char *title = json_text_or(suite, "title", ""), *name = json_text_or(suite, "name", "");
    fputs("# ", stream);
    write_markdown(stream, *title ? title : name);
    for (size_t index = 0; index < warnings->count; index++) {
        fputs("\n\n> **Note.** ", stream);
        write_markdown(stream, warnings->items[index]);
    }
    fputs("\n\n", stream);
    write_markdown(
        stream,
        text_format(
            self->memory,
            "Suite %s, started %s on %s. Each timed cell ran up to %" PRIu64
            " times, interleaved with the others, and the first of several runs is dropped. Every count "
            "was checked against an independent tool. The authors of the harness also wrote "
            "czgrep's engines.",
            name, json_text_or(machine, "started", "at an unknown time"),
            json_text_or(json_object_get(machine, "host"), "cpu", "an unknown CPU"),
            json_count_or(suite, "runs", 0)));
    fputc('\n', stream);
}

static bool save_overview(const document *self, const string_list *warnings, const char *path,
                          cz_error *error) {
    draft file;
    if (!draft_open(self->memory, path, &file, error)) {
        return false;
    }
    write_introduction(file.stream, self, warnings);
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

bool report_write(workspace *space, const char *directory, cz_error *error) {
    arena *memory = &space->memory;
    results data;
    document self = {.memory = memory, .data = &data};
    const char *tables = text_format(memory, "%s/tables", directory);
    const char *plots = text_format(memory, "%s/plots", directory);
    const char *overview = text_format(memory, "%s/report.md", directory);
    if (!results_load(space, directory, &data, error) || !build_sections(&self, error) ||
        !make_directories(memory, tables, error) || !make_directories(memory, plots, error)) {
        return false;
    }
    for (size_t index = 0; index < self.section_count; index++) {
        if (!save_table(memory, self.sections[index].table, tables, error)) {
            return false;
        }
    }
    const string_list warnings = warnings_of(&self);
    if (!save_overview(&self, &warnings, overview, error)) {
        return false;
    }
    for (size_t index = 0; index < warnings.count; index++) {
        printf("Note: %s\n", text_first_line(memory, warnings.items[index]));
    }
    printf("Report: %s\nTables: %s/ (.md, .tex, .csv)\n", overview, tables);
    for (size_t index = 0; index < self.section_count; index++) {
        const plot *figure = self.sections[index].plot;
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
