#include "core/format/lz4/bare_blocks.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/lz4/block.h"
#include "core/format/lz4/cut_block.h"

enum { READ_STEP = 1 << 20, MOST_TEXT_PER_BYTE = 255 };

// The buffer grows as bytes arrive, so a header cannot make it large by itself.
static bool read_up_to(input *from, buffer *to, size_t size, cz_error *error) {
    to->length = 0;
    for (size_t wanted = 0, count = 0; count == wanted && (to->length < size || !to->bytes);
         to->length += count) {
        wanted = min_size(size - to->length, READ_STEP);
        if (!buffer_reserve(to, to->length + wanted, error) ||
            !input_read(from, to->bytes + to->length, wanted, &count, error)) {
            return false;
        }
    }
    return true;
}

static bool decode_leniently(bare_blocks *self, size_t size, size_t most) {
    lz4_cursor cursor = {.block = self->data.bytes, .size = size, .out = self->text.bytes, .limit = most};
    const bool sound = lz4_copy_bytes_scalar(&cursor, self->data.bytes, size) == LZ4_DONE;
    self->text.length = sound ? cursor.written : 0;
    return sound;
}

static void drop_padding(buffer *data, size_t length) {
    const bool may_have = data->length && is_padding(data->bytes[data->length - 1]);
    const size_t size = may_have ? lz4_block_size_for(data->bytes, data->length, length) : data->length;
    while (data->length > size && is_padding(data->bytes[data->length - 1])) {
        data->length--;
    }
}

// liblz4 wants a block to end as a writer would end it, and a cut one does not.
static bool decode_block(bare_blocks *self, bool is_cut, size_t most) {
    buffer *data = &self->data;
    if (self->may_be_padded) {
        // Most such blocks have no padding, and then need no walk to find their end.
        if (data->length && decode_leniently(self, data->length, most) && self->text.length == most) {
            return true;
        }
        drop_padding(data, most);
    }
    if (is_cut) {
        return decode_leniently(self, lz4_close_cut_block(data->bytes, data->length), most);
    }
    const int length = self->liblz4((const char *)data->bytes, (char *)self->text.bytes, (int)data->length,
                                    (int)most, NULL, 0);
    self->text.length = length < 0 ? 0 : (size_t)length;
    return length >= 0;
}

bool bare_block_read(bare_blocks *self, size_t size, size_t most, bool stored, cz_error *error) {
    const uint64_t start = self->from->offset;
    buffer *data = stored ? &self->text : &self->data;
    if (!read_up_to(self->from, data, size, error)) {
        return false;
    }
    most = min_size(min_size(most, LZ4_MAX_INPUT_SIZE), MOST_TEXT_PER_BYTE * data->length);
    const bool is_cut = data->length < size;
    return (stored ||
            (buffer_reserve(&self->text, most, error) && liblz4_load(&self->liblz4, error) &&
             (decode_block(self, is_cut, most) || error_damaged(error, start, "an LZ4 block is invalid")))) &&
           (!is_cut || error_damaged(error, self->from->offset, "the file is cut short inside an LZ4 block"));
}

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    bare_blocks *self = (bare_blocks *)base;
    if (self->given == self->text.length && self->status == TASK_OK) {
        self->given = self->text.length = 0;
        self->status = self->next(self, &self->failure);
    }
    if ((*count = min_size(room, self->text.length - self->given))) {
        memcpy(to, self->text.bytes + self->given, *count);
        self->given += *count;
    }
    *error = self->failure;
    return self->given < self->text.length ? TASK_OK : self->status;
}

static void free_decoder(stream_decoder *base) {
    buffer_free(&((bare_blocks *)base)->data);
    buffer_free(&((bare_blocks *)base)->text);
    free(base);
}

chunk_source *bare_blocks_new(bare_block_reader *next, input *from, const source_options *options) {
    bare_blocks *self = memory_new(1, sizeof *self);
    *self = (bare_blocks){.base = {.decode = decode, .free = free_decoder},
                          .next = next,
                          .from = from,
                          .verify = options->verify};
    return stream_source_new(&self->base, from, options);
}
