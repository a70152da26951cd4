// Percentiles of the operations that the grammar algorithm does: Table 2 of zearch's paper.
#include "harness/results/operations.h"
#include "harness/report/document.h"

// NULL if the profile has none.
static const stage_sample *percentile(arena *owner, const cell *source, const char *counter,
                                      uint32_t percent) {
    const char *name = text_format(owner, "p%u", percent);
    for (size_t index = 0; index < source->stage_count; index++) {
        if (text_equal(source->stages[index]->stage, counter) &&
            text_equal(source->stages[index]->counter, name)) {
            return source->stages[index];
        }
    }
    return NULL;
}

static void add_percentiles(table *out, const cell *source, const char *counter, uint64_t bound) {
    table_add_count(out, bound);
    for (size_t place = 0; place < PERCENTILES; place++) {
        const stage_sample *found = percentile(out->owner, source, counter, operation_percents[place]);
        if (found) {
            table_add_count(out, found->value);
        } else {
            table_add(out, NO_VALUE);
        }
    }
}

static void add_percentile_columns(table *out, const char *bound, const char *name) {
    table_add_column(out, COLUMN_NUMBER, bound);
    for (size_t place = 0; place < PERCENTILES; place++) {
        table_add_column(out, COLUMN_NUMBER,
                         text_format(out->owner, "%s %u%%", name, operation_percents[place]));
    }
}

void build_operations(document *self, const table_spec *spec) {
    table *out = document_add_table(self, &spec->heading);
    table_add_note(out, "Percentiles, by nearest rank, of the operations counted for each rule and for each "
                        "symbol of the axiom. The automaton has s states.");
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_CODE, "Expression");
    table_add_column(out, COLUMN_NUMBER, "s");
    add_percentile_columns(out, "s³", "rule");
    add_percentile_columns(out, "s²", "axiom");
    for (size_t index = 0; index < self->data->cell_count; index++) {
        const cell *next = &self->data->cells[index];
        const stage_sample *states = percentile(self->memory, next, "states", 100);
        const bool named =
            !spec->routes.count || string_list_find(&spec->routes, next->route->name) < spec->routes.count;
        if (!states || !named || !next->pattern || !document_covers_cell(self, spec, next)) {
            continue;
        }
        const uint64_t s = states->value;
        table_add(out, next->corpus->name);
        table_add(out, next->pattern->label);
        table_add_count(out, s);
        add_percentiles(out, next, "rule_operations", s * s * s);
        add_percentiles(out, next, "axiom_operations", s * s);
    }
    if (out->cell_count) {
        add_published_section(self, spec);
    }
}
