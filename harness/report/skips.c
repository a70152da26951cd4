// The share of its blocks that a search read, beside its time.
#include "harness/report/document.h"

static void add_row(const results *data, const table_spec *spec, const cell *profile,
                    const route_list *baselines, table *out) {
    const search_facts *facts = results_facts(data, profile->corpus, profile->route, profile->pattern);
    if (!facts || !profile->pattern) {
        return;
    }
    const uint64_t blocks = facts->blocks + facts->blocks_skipped;
    const cell *ours = results_cell(data, KIND_PROCESS, profile->corpus, profile->route, profile->pattern);
    table_add(out, profile->corpus->name);
    table_add(out, profile->pattern->label);
    table_add_count(out, blocks);
    table_add_quotient(out, 100 * (double)facts->blocks, (double)blocks, 1);
    table_add_cell(out, ours, spec->metric);
    for (size_t index = 0; index < baselines->count; index++) {
        const cell *theirs =
            results_cell(data, KIND_PROCESS, profile->corpus, baselines->items[index], profile->pattern);
        const double mean = cell_mean(theirs, spec->metric);
        table_add_cell(out, theirs, spec->metric);
        table_add_quotient(out, mean, mean > 0 ? cell_mean(ours, spec->metric) : 0, 2);
    }
}

void build_skips(document *self, const table_spec *spec) {
    const results *data = self->data;
    const route_list routes = document_routes(self, &spec->routes, KIND_PROFILE);
    const route_list baselines =
        spec->baselines.count ? document_routes(self, &spec->baselines, KIND_PROCESS) : (route_list){0};
    if (!routes.count) {
        return;
    }
    table *out = document_add_table(self, &spec->heading);
    table_add_note(out, text_format(self->memory,
                                    "Times are in %s: mean and sample standard deviation. A ratio is that "
                                    "baseline's mean over the route's.",
                                    metric_unit(spec->metric)));
    document_note_conditions(self, spec, out);
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_CODE, "Pattern");
    table_add_column(out, COLUMN_NUMBER, "Blocks");
    table_add_column(out, COLUMN_NUMBER, "% read");
    table_add_column(out, COLUMN_MEASURE, routes.items[0]->label);
    for (size_t index = 0; index < baselines.count; index++) {
        table_add_column(out, COLUMN_MEASURE, baselines.items[index]->label);
        table_add_column(out, COLUMN_NUMBER, "ratio");
    }
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (next->kind == KIND_PROFILE && next->route == routes.items[0] &&
            document_covers_cell(self, spec, next)) {
            add_row(data, spec, next, &baselines, out);
        }
    }
}
