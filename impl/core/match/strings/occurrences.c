#include "core/match/strings/occurrences.h"

#include "core/base/bitmap.h"

static size_t note(string_visitor *visitor, uint32_t id, size_t start, size_t end) {
    (void)id;
    list_occurrences *self = (list_occurrences *)visitor;
    uint64_t *starts = (uint64_t *)self->starts.bytes;
    uint32_t *longest = (uint32_t *)self->lengths.bytes + start;
    if ((!bitmap_has(starts, start) || end - start > *longest) &&
        list_edges_hold(self->list, self->text, self->length, start, end)) {
        bitmap_set(starts, start);
        *longest = (uint32_t)(end - start);
    }
    return 0;
}

bool occurrences_find(list_occurrences *self, const pattern_list *list, const string_index *index,
                      const uint8_t *text, size_t length, cz_error *error) {
    const size_t size = (length / 64 + 1) * sizeof(uint64_t);
    if (!buffer_reserve(&self->starts, size, error) ||
        !buffer_reserve(&self->lengths, length * sizeof(uint32_t), error)) {
        return false;
    }
    memset(self->starts.bytes, 0, size);
    self->visitor.visit = note;
    self->list = list;
    self->text = text;
    self->length = length;
    for (size_t group = 0; group < string_index_groups(index); group++) {
        string_index_scan(index, group, text, 0, length, &self->visitor);
    }
    return true;
}

bool occurrences_next(const list_occurrences *self, size_t from, size_t span[2]) {
    span[0] = bitmap_next((const uint64_t *)self->starts.bytes, from, self->length);
    span[1] = span[0] < self->length ? span[0] + ((const uint32_t *)self->lengths.bytes)[span[0]] : 0;
    return span[0] < self->length;
}

void occurrences_release(list_occurrences *self) {
    buffer_free(&self->starts);
    buffer_free(&self->lengths);
}
