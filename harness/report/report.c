#include "harness/report/report.h"

#include <inttypes.h>

#include "harness/support/json.h"

typedef void table_builder(document *self, const table_spec *spec);

// For a kind that only a comparison of runs has.
static void build_nothing(document *self, const table_spec *spec) {
    (void)self, (void)spec;
}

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
        {"gains", build_gains},
        {"ladder", build_ladder},
        {"matches", build_matches},
        {"machines", build_nothing},
        {"answer", build_nothing},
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

bool report_add_table(document *self, json_t *definition, cz_error *error) {
    table_spec spec;
    table_builder *build = parse_table(self->memory, definition, &spec, error);
    const size_t first = self->section_count;
    if (build) {
        build(self, &spec);
    }
    for (size_t place = first; place < self->section_count; place++) {
        table *made = self->sections[place].table;
        made->unit = made->unit ? made->unit : metric_unit(spec.metric);
    }
    return build != NULL;
}

static bool build_sections(document *self, cz_error *error) {
    const json_t *tables = json_object_get(json_object_get(self->data->machine, "suite"), "tables");
    for (size_t index = 0; index < json_array_size(tables); index++) {
        if (!report_add_table(self, json_array_get(tables, index), error)) {
            return false;
        }
    }
    build_inventory(self);
    document_drop_empty(self);
    return true;
}

string_list report_warnings(arena *owner, const results *data) {
    string_list warnings = {0};
    cz_error ignored;
    json_strings(owner, json_object_get(data->machine, "notes"), "", &warnings, &ignored);
    if (!json_object_get(data->machine, "finished")) {
        string_list_add(owner, &warnings, "This run did not finish: some cells lack runs.");
    }
    if (json_object_get(data->machine, "shard")) {
        string_list_add(owner, &warnings,
                        "This is one shard of a run; `czbench merge` joins it with the others.");
    }
    size_t failed = 0;
    for (size_t index = 0; index < data->cell_count; index++) {
        const cell *next = &data->cells[index];
        failed += next->failure && next->failure->status != STATUS_UNSUPPORTED &&
                  !json_is_true(json_object_get(next->route->record, "peer"));
    }
    if (failed) {
        string_list_add(
            owner, &warnings,
            text_format(owner, "This run FAILED: czgrep was wrong or broke down in %zu cells.", failed));
    }
    return warnings;
}

bool report_build(workspace *space, const char *directory, document *self, cz_error *error) {
    arena *memory = &space->memory;
    results *data = arena_new(memory, 1, sizeof *data);
    *self = (document){.memory = memory, .data = data};
    if (!results_load(space, directory, data, error)) {
        return false;
    }
    const json_t *machine = data->machine, *suite = json_object_get(machine, "suite");
    const char *title = json_text_or(suite, "title", ""), *name = json_text_or(suite, "name", "");
    self->title = *title ? title : name;
    self->warnings = report_warnings(memory, data);
    self->introduction = text_format(
        memory,
        "Suite %s, started %s on %s. Each timed cell ran up to %" PRIu64
        " times, interleaved with the others, and the first of several runs is dropped. Every count "
        "was checked against an independent tool. The authors of the harness also wrote "
        "czgrep's engines.",
        name, json_text_or(machine, "started", "at an unknown time"),
        json_text_or(json_object_get(machine, "host"), "cpu", "an unknown CPU"),
        json_count_or(suite, "runs", 0));
    return build_sections(self, error);
}

bool report_write(workspace *space, const char *directory, cz_error *error) {
    document self;
    return report_build(space, directory, &self, error) && document_publish(space, &self, directory, error);
}
