// The text of a .Z file, on one thread.
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/lzw/parts.h"
#include "core/format/lzw/table.h"
#include "core/format/stream/stream_source.h"

typedef struct {
    stream_decoder base;
    lzw_reader *reader;
    lzw_table *table;
    lzw_batch batch; // its codes are those not yet written, and its entries are made
} lzw_decoder;

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    lzw_decoder *self = (lzw_decoder *)base;
    if (!self->batch.count) {
        const task_status status = lzw_next(self->reader, &self->batch, error);
        if (status != TASK_OK) {
            return status == TASK_NONE ? TASK_LAST : TASK_FAILED;
        }
        if (self->batch.grows) {
            lzw_table_add(self->table, &self->batch);
        }
    }
    *count = lzw_table_write(self->table, &self->batch, to, room);
    return TASK_OK;
}

static void free_decoder(stream_decoder *base) {
    lzw_decoder *self = (lzw_decoder *)base;
    lzw_reader_free(self->reader);
    free(self->table);
    free(self);
}

static chunk_source *serial_source_new(input *from, const source_options *options) {
    lzw_decoder *self = memory_new(1, sizeof *self);
    *self = (lzw_decoder){.base = {.decode = decode, .free = free_decoder},
                          .reader = lzw_reader_new(from),
                          .table = lzw_table_new()};
    return stream_source_new(&self->base, from, options);
}

chunk_source *lzw_source_new(input *from, const source_options *options) {
    const char *why_not = lzw_why_not_in_parts(from, options);
    chunk_source *source = !why_not                              ? lzw_parts_new(from, options)
                           : options->decoder == DECODER_CLASSIC ? lzw_chain_source_new(from, options)
                                                                 : serial_source_new(from, options);
    source->report.why_not = why_not;
    return source;
}
