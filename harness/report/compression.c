// Sizes and times of compressors, each beside its baseline: the thesis's Table 4.3.
#include "harness/report/document.h"
#include "harness/support/json.h"

static const cell *compressor_cell(const results *data, const entry *corpus, const char *route) {
    const cell *found = results_cell(data, KIND_PROCESS, corpus, entry_named(&data->routes, route), NULL);
    return cell_is_measured(found) && found->kept[0]->count != NO_COUNT ? found : NULL;
}

// `source` may be NULL.
static uint64_t bytes_written(const cell *source) {
    return source ? source->kept[0]->count : 0;
}

static void add_size(table *out, const entry *corpus, uint64_t bytes) {
    if (bytes) {
        table_add_count(out, bytes);
    } else {
        table_add(out, NO_VALUE);
    }
    table_add_quotient(out, (double)corpus_bytes(corpus), (double)bytes, 3);
}

static void add_compressor(table *out, const entry *corpus, const cell *source) {
    table_add(out, source ? source->route->label : NO_VALUE);
    add_size(out, corpus, bytes_written(source));
    table_add_cell(out, source, METRIC_WALL);
}

static void add_row(table *out, const cell *ours, const cell *theirs) {
    const entry *corpus = ours->corpus;
    const bool generated = json_is_true(json_object_get(corpus->record, "generated"));
    table_add(out, text_format(out->owner, "%s%s", corpus->name, generated ? " (generated)" : ""));
    table_add_count(out, corpus_bytes(corpus));
    add_compressor(out, corpus, theirs);
    add_compressor(out, corpus, ours);
    table_add_quotient(out, (double)bytes_written(ours), (double)bytes_written(theirs), 4);
    table_add_quotient(out, cell_mean(theirs, METRIC_WALL), theirs ? cell_mean(ours, METRIC_WALL) : 0, 2);
    add_size(out, corpus,
             json_count_or(json_object_get(corpus->record, "code_point_bytes"), ours->route->name, 0));
}

void build_compression(document *self, const table_spec *spec) {
    static const table_column columns[] = {
        {COLUMN_TEXT, "Corpus"},
        {COLUMN_NUMBER, "Bytes"},
        {COLUMN_TEXT, "Baseline"},
        {COLUMN_NUMBER, "baseline bytes"},
        {COLUMN_NUMBER, "baseline ratio"},
        {COLUMN_MEASURE, "baseline ms/MB"},
        {COLUMN_TEXT, "Compressor"},
        {COLUMN_NUMBER, "bytes written"},
        {COLUMN_NUMBER, "ratio"},
        {COLUMN_MEASURE, "ms/MB"},
        {COLUMN_NUMBER, "Size over baseline's"},
        {COLUMN_NUMBER, "Speed over baseline's"},
        {COLUMN_NUMBER, "Bytes with code-point lengths"},
        {COLUMN_NUMBER, "ratio with them"},
    };
    const results *data = self->data;
    table *out = document_add_table(self, &spec->heading);
    table_add_note(out,
                   "Code-point lengths: the compressor's own sequences, with a literal length that counts "
                   "code points, and a match length that counts the code points beyond those needed to reach "
                   "4 bytes, so that the file could still be decoded. A block with a run that ends inside a "
                   "code point keeps its lengths in bytes. Such a file would not be LZ4.");
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(out, columns[index].type, columns[index].heading);
    }
    for (size_t place = 0; place < data->corpora.count; place++) {
        const entry *corpus = &data->corpora.items[place];
        for (size_t index = 0; index < spec->routes.count; index++) {
            const cell *ours = compressor_cell(data, corpus, spec->routes.items[index]);
            const char *baseline = index < spec->baselines.count ? spec->baselines.items[index] : "";
            if (ours) {
                add_row(out, ours, compressor_cell(data, corpus, baseline));
            }
        }
    }
    if (out->cell_count) {
        add_published_section(self, spec);
    }
}
