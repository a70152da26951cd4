// The papers' own figures, as the run copied them into machine.json.
#include "harness/report/document.h"
#include "harness/support/json.h"

static const char *text_at(const json_t *array, size_t index) {
    const char *text = json_string_value(json_array_get(array, index));
    return text ? text : NO_VALUE;
}

const json_t *published_table(const document *self, const table_spec *spec) {
    const json_t *all = json_object_get(json_object_get(self->data->machine, "suite"), "published");
    return json_object_get(all, table_spec_text(spec, "published"));
}

string_list published_groups(arena *owner, const json_t *figures, grouping by) {
    const json_t *rows = json_object_get(figures, "rows");
    string_list groups = {0};
    for (size_t row = 0; row < json_array_size(rows); row++) {
        const json_t *entries = json_array_get(rows, row);
        string_list_add(owner, &groups,
                        by == BY_BOTH ? text_format(owner, "%s/%s", text_at(entries, 0), text_at(entries, 1))
                                      : text_at(entries, 0));
    }
    return groups;
}

const char *published_entry(arena *owner, const json_t *figures, grouping by, const char *group,
                            const char *column) {
    const json_t *columns = json_object_get(figures, "columns");
    const string_list groups = published_groups(owner, figures, by);
    const json_t *entries =
        json_array_get(json_object_get(figures, "rows"), string_list_find(&groups, group));
    for (size_t place = 0; entries && place < json_array_size(columns); place++) {
        if (text_equal(text_at(columns, place), column)) {
            return text_at(entries, place);
        }
    }
    return NULL;
}

const char *published_note(const document *self, const json_t *figures) {
    return text_format(self->memory, "Published figures: %s, %s. %s", json_text_or(figures, "citation", ""),
                       json_text_or(figures, "title", ""), json_text_or(figures, "conditions", ""));
}

void add_published_section(document *self, const table_spec *spec) {
    const json_t *figures = published_table(self, spec);
    const json_t *columns = json_object_get(figures, "columns"), *rows = json_object_get(figures, "rows");
    if (!figures) {
        return;
    }
    const table_heading own = {
        .name = text_format(self->memory, "%s-published", spec->heading.name),
        .title = text_format(self->memory, "As published: %s", json_text_or(figures, "title", "")),
        .note = published_note(self, figures),
        .detail = spec->heading.detail,
    };
    table *out = document_add_table(self, &own);
    for (size_t column = 0; column < json_array_size(columns); column++) {
        table_add_column(out, column ? COLUMN_NUMBER : COLUMN_TEXT, text_at(columns, column));
    }
    for (size_t row = 0; row < json_array_size(rows); row++) {
        for (size_t column = 0; column < out->column_count; column++) {
            table_add(out, text_at(json_array_get(rows, row), column));
        }
    }
}
