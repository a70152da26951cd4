// The classic LZW decoder, kept as a baseline. It follows each code's chain byte by byte, fills a stack from
// its end, and copies that out.
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/format/lzw/lzw.h"
#include "core/format/stream/stream_source.h"

typedef struct {
    stream_decoder base;
    lzw_reader *reader;
    lzw_batch batch;    // its codes are those not yet written
    uint8_t first_byte; // of the latest string
    uint16_t prefix[LZW_CODES];
    uint8_t last_byte[LZW_CODES], stack[LZW_CODES];
} chain_decoder;

// Takes codes off the batch while their strings fit, and returns the length of those.
static size_t write_strings(chain_decoder *self, uint8_t *to, size_t room) {
    lzw_batch batch = self->batch;
    const bool completes = batch.grows && !batch.restarts;
    uint8_t *const end = self->stack + LZW_CODES, first_byte = self->first_byte;
    size_t written = 0;
    for (; batch.count; batch.codes++, batch.count--, batch.first_entry++) {
        if (completes) {
            // This last byte is right if the code is the entry itself. Otherwise the chain does not read it.
            self->prefix[batch.first_entry] = (uint16_t)batch.codes[-1];
            self->last_byte[batch.first_entry] = first_byte;
        }
        uint8_t *top = end;
        uint32_t code = *batch.codes;
        for (; code >= TERMINALS; code = self->prefix[code]) {
            *--top = self->last_byte[code];
        }
        *--top = (uint8_t)code;
        const size_t length = (size_t)(end - top);
        if (length > room - written) {
            break;
        }
        memcpy(to + written, top, length);
        written += length;
        first_byte = (uint8_t)code;
        if (completes) {
            self->last_byte[batch.first_entry] = first_byte;
        }
    }
    self->batch = batch;
    self->first_byte = first_byte;
    return written;
}

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    chain_decoder *self = (chain_decoder *)base;
    const task_status status = self->batch.count ? TASK_OK : lzw_next(self->reader, &self->batch, error);
    if (status != TASK_OK) {
        return status == TASK_NONE ? TASK_LAST : TASK_FAILED;
    }
    *count = write_strings(self, to, room);
    return TASK_OK;
}

static void free_decoder(stream_decoder *base) {
    lzw_reader_free(((chain_decoder *)base)->reader);
    free(base);
}

chunk_source *lzw_chain_source_new(input *from, const source_options *options) {
    chain_decoder *self = memory_new(1, sizeof *self);
    self->base = (stream_decoder){.decode = decode, .free = free_decoder};
    self->reader = lzw_reader_new(from);
    return stream_source_new(&self->base, from, options);
}
