// Decodes LZW twelve bytes at a time, where following each entry's chain would go byte by byte.
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/lzw/lzw.h"
#include "core/format/stream/stream_source.h"

enum { PIECE = 12 };

// A string is cut into pieces from its start. An entry holds the last one.
typedef struct {
    uint8_t last_piece[PIECE];
    uint16_t length;
    uint16_t front; // the entry for all before the last piece
} entry;

typedef struct {
    entry entries[LZW_CODES];
    stream_decoder base;
    lzw_reader *reader;
    lzw_batch batch; // its codes are those not yet written, and its entries are made
    uint8_t first_byte[LZW_CODES];
} lzw_decoder;

static lzw_decoder *decoder_of(stream_decoder *base) {
    return (lzw_decoder *)((uint8_t *)base - offsetof(lzw_decoder, base));
}

static void add_entries(lzw_decoder *self) {
    const lzw_batch batch = self->batch;
    const uint32_t *before = batch.codes - 1;
    for (size_t index = 0; index < batch.count; index++) {
        const entry *prefix = &self->entries[before[index]];
        const uint32_t length = prefix->length, place = length % PIECE;
        entry *made = &self->entries[batch.first_entry + index];
        self->first_byte[batch.first_entry + index] = self->first_byte[before[index]];
        const uint16_t front = place ? prefix->front : (uint16_t)before[index];
        *made = *prefix;
        made->last_piece[place] = self->first_byte[batch.codes[index]];
        made->length = (uint16_t)(length + 1);
        made->front = front;
    }
}

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    lzw_decoder *self = decoder_of(base);
    if (!self->batch.count) {
        const task_status status = lzw_next(self->reader, &self->batch, error);
        if (status != TASK_OK) {
            return status == TASK_NONE ? TASK_LAST : TASK_FAILED;
        }
        if (self->batch.grows) {
            add_entries(self);
        }
    }
    const uint32_t *code = self->batch.codes, *const end = code + self->batch.count;
    size_t written = 0;
    for (; code < end; code++) {
        const entry *string = &self->entries[*code];
        const size_t length = string->length;
        if (RARELY(length > room - written)) {
            break;
        }
        if (length <= PIECE) {
            memcpy(to + written, string, sizeof *string);
        } else {
            size_t at = (length - 1) / PIECE * PIECE;
            memcpy(to + written + at, string, sizeof *string);
            do {
                at -= PIECE;
                string = &self->entries[string->front];
                memcpy(to + written + at, string, PIECE);
            } while (at);
        }
        written += length;
    }
    self->batch.codes = code;
    self->batch.count = (size_t)(end - code);
    *count = written;
    return TASK_OK;
}

static void free_decoder(stream_decoder *base) {
    lzw_reader_free(decoder_of(base)->reader);
    free(decoder_of(base));
}

chunk_source *lzw_source_new(input *from, const source_options *options) {
    lzw_decoder *self = memory_new(1, sizeof *self);
    self->base = (stream_decoder){decode, free_decoder};
    self->reader = lzw_reader_new(from);
    for (uint32_t byte = 0; byte < TERMINALS; byte++) {
        self->entries[byte] = (entry){{(uint8_t)byte}, 1, 0};
        self->first_byte[byte] = (uint8_t)byte;
    }
    return stream_source_new(&self->base, from, options);
}
