// Compressors side by side: size, time to compress and time to unpack.
#include "harness/report/document.h"

static const cell *cell_named(const results *data, const entry *corpus, const string_list *routes,
                              size_t index) {
    return index < routes->count ? results_cell(data, KIND_PROCESS, corpus,
                                                entry_named(&data->routes, routes->items[index]), NULL)
                                 : NULL;
}

static void add_seconds(table *out, const cell *source) {
    summary seconds = {0};
    for (size_t index = 0; cell_is_measured(source) && index < source->kept_count; index++) {
        summary_add(&seconds, (double)source->kept[index]->cost.wall_ns / 1e9);
    }
    if (source && source->failure) {
        table_add(out, run_status_name(source->failure->status));
    } else {
        table_add_measure(out, &seconds, 3);
    }
}

static void add_comparison(table *out, const cell *source, const cell *baseline) {
    const double ratio = cell_mean(source, METRIC_RATIO), baseline_ratio = cell_mean(baseline, METRIC_RATIO);
    const bool both = ratio > 0 && baseline_ratio > 0;
    table_add_quotient(out, 100 * (baseline_ratio - ratio), both ? baseline_ratio : 0, 2);
    table_add_quotient(out, cell_mean(baseline, METRIC_WALL), both ? cell_mean(source, METRIC_WALL) : 0, 2);
}

static void add_row(const document *self, const table_spec *spec, const cell *source, size_t index,
                    table *out) {
    table_add(out, source->corpus->name);
    table_add(out, source->route->label);
    if (cell_is_measured(source)) {
        table_add_count(out, source->kept[0]->count);
    } else {
        table_add(out, NO_VALUE);
    }
    table_add_quotient(out, cell_mean(source, METRIC_RATIO), cell_is_measured(source), 3);
    add_seconds(out, source);
    if (json_array_size(table_spec_value(spec, "decoders"))) {
        const string_list decoders = table_spec_list(self->memory, spec, "decoders");
        add_seconds(out, cell_named(self->data, source->corpus, &decoders, index));
    }
    if (spec->baselines.count) {
        add_comparison(out, source, cell_named(self->data, source->corpus, &spec->baselines, 0));
    }
}

static void add_columns(const document *self, const table_spec *spec, table *out) {
    out->unit = "s";
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_TEXT, "Compressor");
    table_add_column(out, COLUMN_NUMBER, "Bytes written");
    table_add_column(out, COLUMN_NUMBER, "Ratio");
    table_add_column(out, COLUMN_MEASURE, "Compression, s");
    if (json_array_size(table_spec_value(spec, "decoders"))) {
        table_add_column(out, COLUMN_MEASURE, "Decompression, s");
    }
    if (spec->baselines.count) {
        const entry *baseline = entry_named(&self->data->routes, spec->baselines.items[0]);
        table_add_column(out, COLUMN_NUMBER, "% of the baseline's ratio lost");
        table_add_column(out, COLUMN_NUMBER, "Speed over the baseline's");
        table_add_note(out, text_format(self->memory, "The baseline is %s.",
                                        baseline ? baseline->label : "not measured"));
    }
}

void build_codecs(document *self, const table_spec *spec) {
    const results *data = self->data;
    table *out = document_add_table(self, &spec->heading);
    plot *figure = document_add_plot(self, spec, "rows");
    figure->group_label = "compressor";
    figure->value_label = "ms per uncompressed MB (mean ± s.d.)";
    add_columns(self, spec, out);
    document_note_conditions(self, spec, out);
    for (size_t place = 0; place < data->corpora.count; place++) {
        const entry *corpus = &data->corpora.items[place];
        for (size_t index = 0; document_covers(self, spec, corpus) && index < spec->routes.count; index++) {
            const cell *source = cell_named(data, corpus, &spec->routes, index);
            if (!source) {
                continue;
            }
            add_row(self, spec, source, index, out);
            summary times = {0};
            cell_summarise(source, METRIC_WALL, &times);
            if (times.count) {
                plot_add(self->memory, figure, "", source->route->label, corpus->name, times.mean,
                         summary_deviation(&times));
            }
        }
    }
    if (out->cell_count) {
        add_published_section(self, spec);
    }
}
