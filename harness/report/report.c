#include "harness/report/report.h"

#include <inttypes.h>
#include <string.h>

#include "harness/report/answer.h"
#include "harness/results/troubles.h"
#include "harness/support/json.h"

typedef void table_builder(document *self, const table_spec *spec);

// For the kinds that a comparison of runs and the answer read.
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
        {"stage-costs", build_stage_costs},
        {"best", build_best},
        {"blocks", build_blocks},
        {"skips", build_skips},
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
    error_set(error, ERROR_USAGE, "table '%s': '%s' is no kind of table", spec->heading.name, spec->kind);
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

static const char *retitle(arena *owner, const char *title, const string_list *rivals) {
    const char *against = strstr(title, " against ");
    return against ? text_format(owner, "%.*s against %s%s", (int)(against - title), title,
                                 rivals->count > 1 ? "these: " : "", string_list_join(owner, rivals, "; "))
                   : title;
}

// A heading must not name as beaten a rival that was never measured. Returns whether any is left.
static bool drop_lost_baselines(const document *self, table_spec *spec) {
    arena *memory = self->memory;
    const bool names_each = text_equal(spec->kind, "ratios");
    if (!spec->baselines.count ||
        !(names_each || text_equal(spec->kind, "speedups") || text_equal(spec->kind, "best"))) {
        return true;
    }
    const route_list ran = document_routes(self, &spec->baselines, spec->cells);
    string_list names = {0}, labels = {0}, lost = {0};
    for (size_t index = 0; index < ran.count; index++) {
        const entry *next = ran.items[index];
        if (route_is_peer(next) && route_is_lost(self->data, next, spec->cells)) {
            string_list_add(memory, &lost, next->label);
        } else {
            string_list_add(memory, &names, next->name);
            string_list_add(memory, &labels, next->label);
        }
    }
    if (lost.count || (names_each && names.count < spec->baselines.count)) {
        spec->heading.title = retitle(memory, spec->heading.title, &labels);
        spec->heading.plot_title =
            spec->heading.plot_title ? retitle(memory, spec->heading.plot_title, &labels) : NULL;
        spec->baselines = names;
    }
    if (lost.count) {
        spec->heading.note = text_format(memory, "Not measured, and so not compared: %s. %s",
                                         string_list_join(memory, &lost, "; "), spec->heading.note);
    }
    return spec->baselines.count > 0;
}

bool report_add_table(document *self, json_t *definition, cz_error *error) {
    table_spec spec;
    table_builder *build = parse_table(self->memory, definition, &spec, error);
    const size_t first = self->section_count;
    if (build && drop_lost_baselines(self, &spec)) {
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
    answer_add(self);
    for (size_t index = 0; index < json_array_size(tables); index++) {
        if (!report_add_table(self, json_array_get(tables, index), error)) {
            return false;
        }
    }
    build_inventory(self);
    document_drop_empty(self);
    document_mark_busy(self);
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
        failed += cell_blames_czgrep(&data->cells[index]);
    }
    if (failed) {
        string_list_add(
            owner, &warnings,
            text_format(owner, "This run FAILED: czgrep was wrong or broke down in %zu cells.", failed));
    }
    return warnings;
}

static uint64_t most_runs(const results *data) {
    uint64_t most = json_count_or(json_object_get(data->machine, "suite"), "runs", 0);
    for (size_t index = 0; index < data->cell_count; index++) {
        most = data->cells[index].kept_count >= most ? data->cells[index].kept_count + 1 : most;
    }
    return most;
}

static const char *title_of(arena *owner, const results *data) {
    const json_t *suite = json_object_get(data->machine, "suite");
    const char *title = json_text_or(suite, "title", "");
    title = *title ? title : json_text_or(suite, "name", "");
    string_list lost = {0};
    for (const entry *next = data->routes.items; next < END_OF(data->routes.items, data->routes.count);
         next++) {
        if (route_is_peer(next) && route_is_lost(data, next, KIND_PROCESS)) {
            string_list_add(owner, &lost, next->name);
        }
    }
    const char *against = strstr(title, " against ");
    return lost.count ? text_format(owner, "%.*s (not measured: %s)",
                                    (int)(against ? (size_t)(against - title) : strlen(title)), title,
                                    string_list_join(owner, &lost, ", "))
                      : title;
}

typedef enum { FOR_SCRIPTS, FOR_THE_PAGE, FOR_THE_PAPER } audience;

static bool build(workspace *space, const char *directory, audience readers, document *self,
                  cz_error *error) {
    arena *memory = &space->memory;
    results *data = arena_new(memory, 1, sizeof *data);
    *self = (document){.memory = memory, .data = data, .in_words = readers == FOR_THE_PAGE};
    if (!results_load(space, directory, data, error)) {
        return false;
    }
    if (readers == FOR_THE_PAGE) {
        results_use_words(data);
    } else if (readers == FOR_THE_PAPER) {
        results_mark_ours(memory, data);
    }
    const json_t *machine = data->machine, *suite = json_object_get(machine, "suite");
    const char *name = json_text_or(suite, "name", "");
    self->title = title_of(memory, data);
    self->busy = load_warning(memory, machine);
    self->troubles = troubles_describe(memory, data);
    self->warnings = report_warnings(memory, data);
    self->introduction = text_format(
        memory,
        "Suite %s, started %s on %s. Each timed cell ran up to %" PRIu64
        " times, interleaved with the others, and the first of several runs is dropped. Every count "
        "was checked against an independent tool. The authors of the harness also wrote "
        "czgrep's engines.",
        name, json_text_or(machine, "started", "at an unknown time"),
        json_text_or(json_object_get(machine, "host"), "cpu", "an unknown CPU"), most_runs(data));
    return build_sections(self, error);
}

bool report_build(workspace *space, const char *directory, document *self, cz_error *error) {
    return build(space, directory, FOR_SCRIPTS, self, error);
}

bool report_build_for_paper(workspace *space, const char *directory, document *self, cz_error *error) {
    return build(space, directory, FOR_THE_PAPER, self, error);
}

bool report_build_part(workspace *space, const char *directory, page_part *part, cz_error *error) {
    part->directory = directory;
    return build(space, directory, FOR_SCRIPTS, &part->report, error) &&
           build(space, directory, FOR_THE_PAGE, &part->plain, error);
}
