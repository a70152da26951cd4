// `run --table`: the cells that some tables need.
#include <string.h>

#include "harness/plan/planner.h"
#include "harness/support/json.h"

// "5.2" serves for "table-5.2" and for "figure-5.2".
static bool is_called(const char *filter, const char *name) {
    const char *number = !name                        ? NULL
                         : text_after(name, "table-") ? text_after(name, "table-")
                                                      : text_after(name, "figure-");
    return name && filter_matches(filter, name, number);
}

static bool choose(planner *self, const table_spec *table) {
    const string_list *filters = &self->choices->tables;
    bool is_chosen = false;
    for (size_t index = 0; index < filters->count; index++) {
        if (is_called(filters->items[index], table->heading.name) ||
            is_called(filters->items[index], table->heading.plot)) {
            string_list_add(&self->space->memory, &self->plan->tables_found, filters->items[index]);
            is_chosen = true;
        }
    }
    return is_chosen;
}

bool planner_choose_tables(planner *self, cz_error *error) {
    arena *memory = &self->space->memory;
    const json_t *all = self->plan->tables;
    if (!self->choices->tables.count) {
        return true;
    }
    self->plan->tables = workspace_keep(self->space, json_array());
    for (size_t index = 0; index < json_array_size(all); index++) {
        table_spec table;
        if (!table_spec_parse(memory, json_array_get(all, index), &table, error)) {
            return error_blame(error, self->path);
        }
        const bool is_chosen = choose(self, &table);
        const json_t *steps = table_spec_value(&table, "steps");
        for (size_t step = 0; is_chosen && (!step || step < json_array_size(steps)); step++) {
            *APPEND(memory, self->tables, self->table_count) =
                table_spec_step(memory, &table, json_array_get(steps, step));
        }
        if (is_chosen || text_equal(table.kind, "answer")) {
            json_array_append(self->plan->tables, table.definition);
        }
    }
    return true;
}

static bool is_one_of(arena *owner, const char *kind, const char *kinds) {
    return strstr(kinds, text_format(owner, " %s ", kind)) != NULL;
}

bool table_needs_route(arena *owner, const table_spec *table, cell_kind kind, const char *name) {
    if (!table) {
        return true;
    }
    const bool reads_kind =
        is_one_of(owner, table->kind, " stages stage-groups stage-costs operations ") ? kind == KIND_PROFILE
        : is_one_of(owner, table->kind, " blocks skips cost-model ")                  ? kind != KIND_COMPILE
                                                                                      : kind == table->cells;
    return reads_kind && (!table->routes.count || string_list_has(&table->routes, name) ||
                          string_list_has(&table->baselines, name) ||
                          json_has_string(table_spec_value(table, "decoders"), name) ||
                          json_has_string(table_spec_value(table, "stand_ins"), name));
}

bool table_needs_pattern(const table_spec *table, const pattern *candidate, const string_list *sets) {
    json_t *record = table ? pattern_describe(candidate, sets) : NULL;
    const bool needed = !table || text_equal(table_spec_text(table, "baseline_pattern"), candidate->id) ||
                        table_spec_covers(table, &(entry){.name = candidate->id, .record = record});
    json_decref(record);
    return needed;
}

static string_list in_both(arena *owner, const string_list *one, const string_list *other) {
    string_list shared = {0};
    for (size_t index = 0; index < one->count; index++) {
        if (string_list_has(other, one->items[index])) {
            string_list_add(owner, &shared, one->items[index]);
        }
    }
    return shared;
}

const corpus_scope *table_narrow_scope(arena *owner, const table_spec *table, const corpus_scope *scope) {
    if (!table) {
        return scope;
    }
    const cell_filter *filter = &table->filter;
    corpus_scope *part = arena_new(owner, 1, sizeof *part);
    part->sizes = in_both(owner, &scope->sizes, &filter->sizes);
    part->corpora = !filter->corpora.count  ? scope->corpora
                    : !scope->corpora.count ? filter->corpora
                                            : in_both(owner, &scope->corpora, &filter->corpora);
    return (part->sizes.count || !(scope->sizes.count || filter->sizes.count)) &&
                   (part->corpora.count || !scope->corpora.count)
               ? part
               : NULL;
}
