#include "core/format/lzw/table.h"

#include "core/base/bits.h"
#include "core/base/memory.h"

lzw_table *lzw_table_new(void) {
    lzw_table *self = memory_new(1, sizeof *self);
    for (uint32_t byte = 0; byte < TERMINALS; byte++) {
        self->entries[byte] = (lzw_entry){{(uint8_t)byte}, 1, 0};
        self->first_byte[byte] = (uint8_t)byte;
    }
    return self;
}

void lzw_table_add(lzw_table *self, const lzw_batch *growing) {
    const lzw_batch batch = *growing;
    const uint32_t *before = batch.codes - 1;
    for (size_t index = 0; index < batch.count; index++) {
        const lzw_entry *prefix = &self->entries[before[index]];
        const uint32_t length = prefix->length, place = length % LZW_PIECE;
        lzw_entry *made = &self->entries[batch.first_entry + index];
        self->first_byte[batch.first_entry + index] = self->first_byte[before[index]];
        const uint16_t front = place ? prefix->front : (uint16_t)before[index];
        *made = *prefix;
        made->last_piece[place] = self->first_byte[batch.codes[index]];
        made->length = (uint16_t)(length + 1);
        made->front = front;
    }
}

size_t lzw_table_write(const lzw_table *self, lzw_batch *batch, uint8_t *to, size_t room) {
    const uint32_t *code = batch->codes, *const end = code + batch->count;
    size_t written = 0;
    for (; code < end; code++) {
        const lzw_entry *string = &self->entries[*code];
        const size_t length = string->length;
        if (RARELY(length > room - written)) {
            break;
        }
        if (length <= LZW_PIECE) {
            memcpy(to + written, string, sizeof *string);
        } else {
            size_t at = (length - 1) / LZW_PIECE * LZW_PIECE;
            memcpy(to + written + at, string, sizeof *string);
            do {
                at -= LZW_PIECE;
                string = &self->entries[string->front];
                memcpy(to + written + at, string, LZW_PIECE);
            } while (at);
        }
        written += length;
    }
    batch->codes = code;
    batch->count = (size_t)(end - code);
    return written;
}
