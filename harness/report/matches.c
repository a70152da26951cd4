// How many lines each pattern selects in each corpus, and its numbers of streams.
#include "harness/report/document.h"

// Every run was checked against this count.
static uint64_t lines_selected(const results *data, const entry *corpus, const entry *pattern) {
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (next->corpus == corpus && next->pattern == pattern && cell_is_measured(next)) {
            return next->kept[0]->count;
        }
    }
    return NO_COUNT;
}

void build_matches(document *self, const table_spec *spec) {
    const results *data = self->data;
    table_spec measured = *spec;
    measured.filter.published_streams = false;
    table *out = document_add_table(self, &spec->heading);
    table_add_column(out, COLUMN_CODE, "Pattern");
    table_add_column(out, COLUMN_NUMBER, "Row");
    table_add_column(out, COLUMN_NUMBER, "Streams here");
    for (size_t place = 0; place < data->corpora.count; place++) {
        if (document_covers(self, spec, &data->corpora.items[place])) {
            table_add_column(out, COLUMN_NUMBER, data->corpora.items[place].name);
        }
    }
    size_t cells = 0, empty = 0;
    for (size_t index = 0; index < data->patterns.count; index++) {
        const entry *pattern = &data->patterns.items[index];
        if (!table_spec_covers(spec, pattern)) {
            continue;
        }
        table_add(out, pattern->label);
        table_add(out, group_of(self->memory, spec, pattern));
        table_add(out, group_of(self->memory, &measured, pattern));
        for (size_t place = 0; place < data->corpora.count; place++) {
            if (!document_covers(self, spec, &data->corpora.items[place])) {
                continue;
            }
            const uint64_t lines = lines_selected(data, &data->corpora.items[place], pattern);
            if (lines == NO_COUNT) {
                table_add(out, NO_VALUE);
            } else {
                table_add_count(out, lines);
            }
            cells += lines != NO_COUNT;
            empty += lines == 0;
        }
    }
    table_add_note(out, text_format(self->memory,
                                    "In %zu of these %zu cells no line matches. A lazy matcher then computes "
                                    "few of the pattern's classes.",
                                    empty, cells));
}
