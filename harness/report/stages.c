// Tables of the profiles: one pattern stage by stage, and groups of stages by number of streams, for one
// route or several.
#include "core/base/probe.h"
#include "harness/report/document.h"
#include "harness/support/json.h"

// The profiles that are added up: those of one pattern, or else of all patterns in a group.
typedef struct {
    const document *report;
    const table_spec *spec;
    const entry *route, *pattern;
    const char *group;
} selection;

typedef struct {
    size_t rows;
    double items, value;
    double text_bytes; // of the selected cells, whatever the stage
} stage_sum;

static bool has_real_counters(const results *data) {
    return json_is_true(json_object_get(json_object_get(data->machine, "counters"), "real"));
}

static const char *clock_counter(const results *data) {
    return has_real_counters(data) ? "cycles" : "tsc_ticks";
}

// A program that profiles itself reads the time-stamp counter.
static const char *counter_of(const selection *chosen) {
    return json_object_get(chosen->route->record, "stages") ? "tsc_ticks"
                                                            : clock_counter(chosen->report->data);
}

static const char *clock_word(const results *data) {
    return has_real_counters(data) ? "cycles" : "ticks";
}

// A NULL stage stands for all of them.
static stage_sum sum_stage(const selection *chosen, const char *stage, const char *counter) {
    stage_sum sum = {0};
    for (size_t index = 0; index < chosen->report->data->cell_count; index++) {
        const cell *next = &chosen->report->data->cells[index];
        if (next->kind != KIND_PROFILE || next->route != chosen->route || !cell_is_measured(next) ||
            !document_covers_cell(chosen->report, chosen->spec, next) ||
            (chosen->pattern ? next->pattern != chosen->pattern
                             : !text_equal(group_of(chosen->report->memory, chosen->spec, next->pattern),
                                           chosen->group))) {
            continue;
        }
        sum.text_bytes += (double)(corpus_bytes(next->corpus) * next->kept_count);
        for (size_t place = 0; place < next->stage_count; place++) {
            const stage_sample *row = next->stages[place];
            if (text_equal(row->counter, counter) && (!stage || text_equal(row->stage, stage))) {
                sum.rows++;
                sum.items += (double)row->items;
                sum.value += (double)row->value;
            }
        }
    }
    return sum;
}

static table *begin_table(document *self, const table_spec *spec) {
    table *out = document_add_table(self, &spec->heading);
    table_add_note(out, counters_note(self->memory, self->data));
    table_add_note(
        out, "From separate instrumented runs, summed over them and the corpora, with the probe's own cost "
             "subtracted.");
    document_note_conditions(self, spec, out);
    return out;
}

static void add_stage_row(table *out, const selection *chosen, const char *stage) {
    const stage_sum sum = sum_stage(chosen, stage, clock_counter(chosen->report->data));
    if (!sum.rows) {
        return;
    }
    const double items = stage ? sum.items : sum.text_bytes;
    table_add(out, stage ? stage : "all (items: text bytes)");
    table_add(out, items > 0 ? text_format(out->owner, "%.2e", items) : NO_VALUE);
    table_add(out, text_format(out->owner, "%.2e", sum.value));
    table_add_quotient(out, sum.value, items, 3);
    table_add_quotient(out, 100 * sum.value,
                       sum_stage(chosen, NULL, clock_counter(chosen->report->data)).value, 1);
    if (has_real_counters(chosen->report->data)) {
        table_add_quotient(out, sum_stage(chosen, stage, "instructions").value, items, 3);
    }
}

void build_stages(document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, KIND_PROFILE);
    const selection chosen = {self, spec, routes.count ? routes.items[0] : NULL,
                              entry_named(&self->data->patterns, spec->filter.pattern), NULL};
    if (!chosen.pattern || !sum_stage(&chosen, NULL, clock_counter(self->data)).rows) {
        return;
    }
    table *out = begin_table(self, spec);
    table_add_note(out, text_format(self->memory, "The pattern has %u multiplexed streams here.",
                                    (uint32_t)pattern_streams(chosen.pattern)));
    table_add_column(out, COLUMN_TEXT, "Stage");
    table_add_column(out, COLUMN_NUMBER, "Items");
    table_add_column(out, COLUMN_NUMBER, clock_word(self->data));
    table_add_column(out, COLUMN_NUMBER, text_format(self->memory, "%s/item", clock_word(self->data)));
    table_add_column(out, COLUMN_NUMBER, "%");
    if (has_real_counters(self->data)) {
        table_add_column(out, COLUMN_NUMBER, "instructions/item");
    }
    for (probe_stage stage = STAGE_OTHER + 1; stage < STAGE_END; stage++) {
        add_stage_row(out, &chosen, probe_stage_name(stage));
    }
    add_stage_row(out, &chosen, probe_stage_name(STAGE_OTHER));
    add_stage_row(out, &chosen, NULL);
    add_published_section(self, spec);
}

// The stages of a column handle the same items, so the largest count stands for all.
static stage_sum sum_column(const selection *chosen, const json_t *stages) {
    stage_sum total = {0};
    for (size_t index = 0; index < json_array_size(stages); index++) {
        const char *stage = json_string_value(json_array_get(stages, index));
        const stage_sum sum = sum_stage(chosen, stage ? stage : "", counter_of(chosen));
        total.value += sum.value;
        total.items = sum.items > total.items ? sum.items : total.items;
    }
    return total;
}

static void add_stage_group_row(table *out, const selection *chosen, json_t *columns) {
    const stage_sum whole = sum_stage(chosen, NULL, counter_of(chosen));
    if (!whole.rows) {
        return;
    }
    double rest = whole.value;
    table_add_group(out, grouping_of(chosen->spec), chosen->group);
    for (void *column = json_object_iter(columns); column; column = json_object_iter_next(columns, column)) {
        const stage_sum sum = sum_column(chosen, json_object_iter_value(column));
        table_add_quotient(out, sum.value, sum.items, 3);
        table_add_quotient(out, 100 * sum.value, sum.value > 0 ? whole.value : 0, 1);
        rest -= sum.value;
    }
    table_add_quotient(out, 100 * rest, whole.value, 1);
    table_add_quotient(out, whole.value, whole.text_bytes, 3);
}

static void add_stage_costs_row(table *out, const selection *chosen, json_t *columns) {
    const stage_sum whole = sum_stage(chosen, NULL, counter_of(chosen));
    if (!whole.rows) {
        return;
    }
    double rest = whole.value;
    table_add_group(out, grouping_of(chosen->spec), chosen->group);
    table_add(out, chosen->route->label);
    for (void *column = json_object_iter(columns); column; column = json_object_iter_next(columns, column)) {
        const double value = sum_column(chosen, json_object_iter_value(column)).value;
        table_add_quotient(out, value, value > 0 ? whole.text_bytes : 0, 3);
        rest -= value;
    }
    table_add_quotient(out, rest, whole.text_bytes, 3);
    table_add_quotient(out, whole.value, whole.text_bytes, 3);
}

void build_stage_costs(document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, KIND_PROFILE);
    json_t *columns = table_spec_value(spec, "columns");
    table *out = begin_table(self, spec);
    table_add_note(out,
                   text_format(self->memory,
                               "In %s for each byte of text. A program that profiles itself counts ticks, "
                               "and leaves out its start-up and compilation.",
                               clock_word(self->data)));
    table_add_group_columns(out, grouping_of(spec));
    table_add_column(out, COLUMN_TEXT, "Route");
    for (void *column = json_object_iter(columns); column; column = json_object_iter_next(columns, column)) {
        table_add_column(out, COLUMN_NUMBER, json_object_iter_key(column));
    }
    table_add_column(out, COLUMN_NUMBER, "Rest");
    table_add_column(out, COLUMN_NUMBER, "All");
    const string_list groups = document_groups(self, spec, &routes, KIND_PROFILE, NULL);
    for (size_t index = 0; index < groups.count * routes.count; index++) {
        add_stage_costs_row(out,
                            &(selection){self, spec, routes.items[index % routes.count], NULL,
                                         groups.items[index / routes.count]},
                            columns);
    }
}

void build_stage_groups(document *self, const table_spec *spec) {
    const route_list routes = document_routes(self, &spec->routes, KIND_PROFILE);
    if (!routes.count) {
        return;
    }
    const char *clock = clock_word(self->data);
    table *out = begin_table(self, spec);
    table_add_group_columns(out, grouping_of(spec));
    for (void *column = json_object_iter(table_spec_value(spec, "columns")); column;
         column = json_object_iter_next(table_spec_value(spec, "columns"), column)) {
        const char *label = json_object_iter_key(column);
        table_add_column(out, COLUMN_NUMBER, text_format(self->memory, "%s %s/item", label, clock));
        table_add_column(out, COLUMN_NUMBER, text_format(self->memory, "%s %%", label));
    }
    table_add_column(out, COLUMN_NUMBER, "Rest %");
    table_add_column(out, COLUMN_NUMBER, text_format(self->memory, "Overall %s/text byte", clock));
    const string_list groups =
        document_groups(self, spec, &(route_list){routes.items, 1}, KIND_PROFILE, NULL);
    for (size_t index = 0; index < groups.count; index++) {
        add_stage_group_row(out, &(selection){self, spec, routes.items[0], NULL, groups.items[index]},
                            table_spec_value(spec, "columns"));
    }
    if (out->cell_count) {
        add_published_section(self, spec);
    }
}
