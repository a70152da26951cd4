// How many blocks a search decoded to text, beside its time.
#include "harness/report/document.h"

static void add_row(const results *data, const table_spec *spec, const cell *profile,
                    const route_list *baselines, table *out) {
    const search_facts *facts = results_facts(data, profile->corpus, profile->route, profile->pattern);
    if (!facts || !profile->pattern) {
        return;
    }
    table_add(out, profile->route->label);
    table_add(out, profile->corpus->name);
    table_add(out, profile->pattern->label);
    table_add_count(out, facts->blocks);
    table_add_count(out, facts->blocks_as_text);
    table_add_count(out, facts->blocks_unaligned);
    table_add_cell(out, results_cell(data, KIND_PROCESS, profile->corpus, profile->route, profile->pattern),
                   spec->metric);
    for (size_t index = 0; index < baselines->count; index++) {
        table_add_cell(
            out, results_cell(data, KIND_PROCESS, profile->corpus, baselines->items[index], profile->pattern),
            spec->metric);
    }
}

void build_blocks(document *self, const table_spec *spec) {
    const results *data = self->data;
    const route_list routes = document_routes(self, &spec->routes, KIND_PROFILE);
    const route_list baselines =
        spec->baselines.count ? document_routes(self, &spec->baselines, KIND_PROCESS) : (route_list){0};
    table *out = document_add_table(self, &spec->heading);
    table_add_note(out, "Unaligned blocks cut a character, so utf8grep served them through their bytes. "
                        "Patterns that a route does not support are left out.");
    table_add_note(out, text_format(self->memory,
                                    "The other figures are in %s: mean and sample standard deviation.",
                                    metric_unit(spec->metric)));
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Route");
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_CODE, "Pattern");
    table_add_column(out, COLUMN_NUMBER, "Blocks");
    table_add_column(out, COLUMN_NUMBER, "decoded to text");
    table_add_column(out, COLUMN_NUMBER, "unaligned");
    table_add_column(out, COLUMN_MEASURE, "this route");
    for (size_t index = 0; index < baselines.count; index++) {
        table_add_column(out, COLUMN_MEASURE, baselines.items[index]->label);
    }
    for (size_t place = 0; place < routes.count; place++) {
        for (size_t index = 0; index < data->cell_count; index++) {
            const cell *next = &data->cells[index];
            if (next->kind == KIND_PROFILE && next->route == routes.items[place] &&
                document_covers_cell(self, spec, next)) {
                add_row(data, spec, next, &baselines, out);
            }
        }
    }
}
