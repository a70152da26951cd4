#include "core/format/parts/sequences.h"

bool list_reserve(sequence_list *self, size_t literals, size_t sequences) {
    cz_error unused;
    return buffer_reserve(&self->literals, self->literals.length + literals, &unused) &&
           buffer_reserve(&self->sequences, self->sequences.length + sequences * sizeof(sequence), &unused);
}

bool list_add_passage(sequence_list *self, const sequence *end, passage added) {
    cz_error unused;
    added.sequences = end ? (uint32_t)(end - list_sequences_end(self)) : 0;
    self->sequences.length += added.sequences * sizeof *end;
    return buffer_append(&self->passages, &added, sizeof added, &unused);
}

bool list_add_literals(sequence_list *self, size_t count) {
    bool sound = list_reserve(self, 0, count / UINT16_MAX + 1);
    for (size_t length; sound && count; count -= length) {
        length = min_size(count, UINT16_MAX);
        sound = list_add_passage(self, put_long_sequence(list_sequences_end(self), length, 0, 0),
                                 (passage){.length = (uint32_t)length});
    }
    return sound;
}

void list_clear(sequence_list *self) {
    self->literals.length = self->sequences.length = self->passages.length = 0;
}

void list_free(sequence_list *self) {
    buffer_free(&self->literals);
    buffer_free(&self->sequences);
    buffer_free(&self->passages);
}
