// Groups of patterns with the same numbers of multiplexed streams: the rows of the thesis's tables.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "harness/report/document.h"
#include "harness/support/json.h"

grouping grouping_of(const table_spec *spec) {
    const char *by = table_spec_text(spec, "by");
    return text_equal(by, "both")           ? BY_BOTH
           : text_equal(by, "char_streams") ? BY_CHAR_STREAMS
                                            : BY_BYTE_STREAMS;
}

const char *group_of(arena *owner, const table_spec *spec, const entry *pattern) {
    if (!pattern) {
        return "no pattern";
    }
    const uint64_t characters = streams_of(spec, pattern, "char_streams"),
                   bytes = streams_of(spec, pattern, "byte_streams");
    const grouping by = grouping_of(spec);
    return by == BY_BOTH ? text_format(owner, "%" PRIu64 "/%" PRIu64, characters, bytes)
                         : text_format(owner, "%" PRIu64, by == BY_CHAR_STREAMS ? characters : bytes);
}

static int compare_groups(const void *left, const void *right) {
    return strverscmp(*(const char *const *)left, *(const char *const *)right);
}

void groups_sort(string_list *groups) {
    if (groups->count) {
        qsort((void *)groups->items, groups->count, sizeof *groups->items, compare_groups);
    }
}

string_list document_groups(const document *self, const table_spec *spec, const route_list *routes,
                            cell_kind kind, const json_t *figures) {
    string_list groups = {0};
    for (size_t place = 0; place < routes->count; place++) {
        for (size_t index = 0; index < self->data->cell_count; index++) {
            const cell *next = &self->data->cells[index];
            if (next->kind == kind && next->route == routes->items[place] &&
                document_covers_cell(self, spec, next)) {
                string_list_add_once(self->memory, &groups, group_of(self->memory, spec, next->pattern));
            }
        }
    }
    if (groups.count) {
        const string_list published = published_groups(self->memory, figures, grouping_of(spec));
        for (size_t index = 0; index < published.count; index++) {
            string_list_add_once(self->memory, &groups, published.items[index]);
        }
        groups_sort(&groups);
    }
    return groups;
}

const char *group_axis_label(grouping by) {
    static const char *const labels[GROUPING_END] = {
        [BY_BYTE_STREAMS] = "multiplexed class streams",
        [BY_CHAR_STREAMS] = "multiplexed character-class streams",
        [BY_BOTH] = "multiplexed streams: character classes (CC) / byte classes (BCC)",
    };
    return labels[by];
}

void table_add_group_columns(table *out, grouping by) {
    table_add_column(out, COLUMN_NUMBER, by == BY_BYTE_STREAMS ? "Streams" : "CC");
    if (by == BY_BOTH) {
        table_add_column(out, COLUMN_NUMBER, "BCC");
    }
}

void table_add_group(table *out, grouping by, const char *group) {
    const size_t length = strcspn(group, "/");
    table_add(out, text_format(out->owner, "%.*s", (int)length, group));
    if (by == BY_BOTH) {
        table_add(out, group[length] ? group + length + 1 : "");
    }
}
