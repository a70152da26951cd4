#include "core/format/archive/zip_as_gzip.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/format.h"
#include "core/format/layer.h"

enum { HEADER = 10, TRAILER = 8 };

struct zip_as_gzip {
    input_stream stream;
    const archive_supply *supply;
    uint64_t data, stored_size;
    uint8_t trailer[TRAILER];
    input file;
    layer *decoder;
    bool is_begun;
};

static size_t copy_piece(const zip_as_gzip *self, uint64_t offset, uint8_t *to, size_t wanted) {
    static const uint8_t header[HEADER] = {0x1F, 0x8B, 8};
    const uint64_t end = HEADER + self->stored_size;
    if (offset >= HEADER && offset < end) {
        return supply_copy(self->supply, self->data + offset - HEADER, to, min_size(wanted, end - offset));
    }
    const size_t count = min_size(wanted, (offset < HEADER ? HEADER : end + TRAILER) - offset);
    memcpy(to, offset < HEADER ? header + offset : self->trailer + (offset - end), count);
    return count;
}

static bool read_at(input_stream *stream, uint64_t offset, uint8_t *to, size_t wanted, size_t *count,
                    cz_error *error) {
    (void)error;
    const zip_as_gzip *self = (const zip_as_gzip *)stream;
    *count = 0;
    for (size_t more = 1; more && *count < wanted && offset + *count < self->file.size; *count += more) {
        more = copy_piece(self, offset + *count, to + *count, wanted - *count);
    }
    return true;
}

static bool read_on(input_stream *stream, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    const input *file = &((const zip_as_gzip *)stream)->file;
    return read_at(stream, file->offset + (file->peek_end - file->peek_begin), to, capacity, count, error);
}

static bool is_ready(const input_stream *stream) {
    (void)stream;
    return true;
}

zip_as_gzip *zip_as_gzip_new(const archive_supply *supply, const zip_entry *entry, uint64_t data,
                             const source_options *options) {
    zip_as_gzip *self = memory_new(1, sizeof *self);
    self->stream = (input_stream){read_on, is_ready, supply->from, true, read_at};
    self->supply = supply;
    self->data = data;
    self->stored_size = min_size(entry->stored_size, supply_size(supply));
    memcpy(self->trailer, (uint32_t[]){entry->crc, (uint32_t)entry->size}, TRAILER);
    input_of_stream(&self->file, &self->stream);
    self->file.regular = true;
    self->file.size = HEADER + self->stored_size + TRAILER;
    const source_options own = {.isa = options->isa,
                                .verify = true,
                                .decoder =
                                    options->decoder == DECODER_FASTEST ? DECODER_FASTEST : DECODER_SERIAL,
                                .budget = options->budget,
                                .awaited_threads = options->awaited_threads,
                                .part_size = options->part_size};
    self->decoder = layer_new(format_open(FORMAT_GZIP, &self->file, &own), NULL);
    return self;
}

void zip_as_gzip_free(zip_as_gzip *self) {
    if (self) {
        source_free(layer_source(self->decoder));
        free(self);
    }
}

// Opening the member reads its start, and starts no thread.
bool zip_as_gzip_read(zip_as_gzip *self, uint8_t *to, size_t capacity, size_t *count) {
    input *text = layer_text(self->decoder);
    if (!self->is_begun && text->offset >= OPENING_TEXT) {
        self->is_begun = true;
        source_begin(layer_decoder(self->decoder), &(read_plan){.is_in_order = true});
    }
    return input_read_some(text, to, capacity, count, &(cz_error){0});
}
