#include "core/format/xz/parts.h"

#include <lzma.h>
#include <stdlib.h>

#include "core/base/library.h"

// clang-format off
#define XZ_FUNCTIONS(F) \
    F(lzma_stream_header_decode) F(lzma_stream_footer_decode) F(lzma_stream_flags_compare) \
    F(lzma_block_header_decode) F(lzma_block_total_size) F(lzma_block_unpadded_size) \
    F(lzma_block_buffer_decode) F(lzma_raw_decoder_memusage) F(lzma_check_is_supported) \
    F(lzma_index_hash_init) F(lzma_index_hash_append) F(lzma_index_hash_decode) F(lzma_index_hash_size) \
    F(lzma_index_hash_end)
// clang-format on

// A block is held whole. At xz's default level it has 24 MiB of text, and at level 7 twice that.
enum { LARGEST_BLOCK = 64 << 20, SMALLEST_BLOCK = 4096 };

typedef struct {
    part_reader base;
    struct {
        XZ_FUNCTIONS(LIBRARY_POINTER)
    } api;
    // Used by the plan.
    uint64_t offset;
    bool in_stream, is_over;
    lzma_stream_flags flags;
    lzma_index_hash *index;

    bool started;
} xz_reader;

typedef struct {
    file_part base;
    parts_status status;
    uint64_t offset;
    lzma_check check;
} xz_part;

typedef struct {
    lzma_block block;
    lzma_filter filters[LZMA_FILTERS_MAX + 1];
} block_header;

static bool read_bytes(const xz_reader *self, uint64_t offset, uint8_t *to, size_t count) {
    cz_error unused;
    return input_read_part(self->base.from, offset, to, count, &unused);
}

static void free_filters(const block_header *header) {
    for (const lzma_filter *filter = header->filters; filter->id != LZMA_VLI_UNKNOWN; filter++) {
        free(filter->options);
    }
}

// On success, free_filters must follow.
static bool read_block_header(const xz_reader *self, uint64_t offset, lzma_check check,
                              block_header *header) {
    uint8_t bytes[LZMA_BLOCK_HEADER_SIZE_MAX];
    if (!read_bytes(self, offset, bytes, 1) || !bytes[0]) {
        return false;
    }
    lzma_block *block = &header->block;
    *block = (lzma_block){.version = 1,
                          .header_size = lzma_block_header_size_decode(bytes[0]),
                          .check = check,
                          .filters = header->filters};
    if (!read_bytes(self, offset, bytes, block->header_size) ||
        self->api.lzma_block_header_decode(block, NULL, bytes) != LZMA_OK) {
        return false;
    }
    block->ignore_check = !self->base.options.verify;
    const bool fits = block->uncompressed_size <= LARGEST_BLOCK &&
                      block->compressed_size <= 2 * LARGEST_BLOCK &&
                      self->api.lzma_raw_decoder_memusage(header->filters) <= 2 * LARGEST_BLOCK;
    if (!fits) {
        free_filters(header);
    }
    return fits;
}

static bool read_stream_header(xz_reader *self) {
    uint8_t bytes[LZMA_STREAM_HEADER_SIZE];
    self->offset += sizeof bytes;
    return self->in_stream = read_bytes(self, self->offset - sizeof bytes, bytes, sizeof bytes) &&
                             self->api.lzma_stream_header_decode(&self->flags, bytes) == LZMA_OK &&
                             self->api.lzma_check_is_supported(self->flags.check) &&
                             (self->index = self->api.lzma_index_hash_init(self->index, NULL));
}

static bool read_stream_end(xz_reader *self) {
    uint8_t bytes[4096];
    lzma_ret outcome = LZMA_OK;
    for (size_t count, used = 0; outcome == LZMA_OK; self->offset += used) {
        cz_error unused;
        used = 0;
        outcome = input_read_at(self->base.from, self->offset, bytes, sizeof bytes, &count, &unused)
                      ? self->api.lzma_index_hash_decode(self->index, bytes, &used, count)
                      : LZMA_DATA_ERROR;
    }
    lzma_stream_flags footer;
    self->in_stream = false;
    self->offset += LZMA_STREAM_HEADER_SIZE;
    return outcome == LZMA_STREAM_END &&
           read_bytes(self, self->offset - LZMA_STREAM_HEADER_SIZE, bytes, LZMA_STREAM_HEADER_SIZE) &&
           self->api.lzma_stream_footer_decode(&footer, bytes) == LZMA_OK &&
           footer.backward_size == self->api.lzma_index_hash_size(self->index) &&
           self->api.lzma_stream_flags_compare(&self->flags, &footer) == LZMA_OK;
}

// Moves to the next block's header.
static parts_status find_block(xz_reader *self) {
    for (uint8_t first = 0; !first;) {
        if (!self->in_stream && parts_end_at(&self->base, self->offset)) {
            return PARTS_ENDED;
        }
        if ((!self->in_stream && !read_stream_header(self)) || !read_bytes(self, self->offset, &first, 1) ||
            (!first && !read_stream_end(self))) {
            return PARTS_DECLINED;
        }
    }
    return PARTS_MORE;
}

static bool plan(void *reader, file_part *any_part) {
    xz_reader *self = reader;
    xz_part *part = (xz_part *)any_part;
    if (self->is_over) {
        return false;
    }
    block_header header;
    part->status = find_block(self);
    part->offset = self->offset;
    part->check = self->flags.check;
    if (part->status == PARTS_MORE && read_block_header(self, part->offset, part->check, &header)) {
        self->offset += self->api.lzma_block_total_size(&header.block);
        self->is_over =
            self->api.lzma_index_hash_append(self->index, self->api.lzma_block_unpadded_size(&header.block),
                                             header.block.uncompressed_size) != LZMA_OK;
        free_filters(&header);
    } else {
        self->is_over = true;
    }
    part->status = self->is_over && part->status == PARTS_MORE ? PARTS_DECLINED : part->status;
    return true;
}

static void decode(void *reader, file_part *any_part) {
    const xz_reader *self = reader;
    xz_part *part = (xz_part *)any_part;
    block_header header;
    if (part->status != PARTS_MORE) {
        return;
    }
    part->status = PARTS_DECLINED;
    if (read_block_header(self, part->offset, part->check, &header)) {
        lzma_block *block = &header.block;
        const size_t size = self->api.lzma_block_total_size(block) - block->header_size,
                     length = block->uncompressed_size;
        buffer *text = &any_part->list.literals, *data = &any_part->data;
        cz_error unused;
        if (buffer_reserve(data, size, &unused) && buffer_reserve(text, length, &unused) &&
            read_bytes(self, part->offset + block->header_size, data->bytes, size) &&
            self->api.lzma_block_buffer_decode(block, NULL, data->bytes, &(size_t){0}, size, text->bytes,
                                               &text->length, length) == LZMA_OK &&
            list_add_literals(&any_part->list, text->length)) {
            part->status = PARTS_MORE;
        }
        free_filters(&header);
    }
}

// One block, or most of the file in one, leaves nothing to share. A block's text comes only when it is whole.
static bool begin(part_reader *base) {
    static const char *const names[] = {XZ_FUNCTIONS(LIBRARY_NAME) NULL};
    xz_reader *self = (xz_reader *)base;
    block_header header;
    cz_error unused;
    self->offset = base->start;
    if (base->options.may_stop_early ||
        !library_load("liblzma.so.5", "liblzma5", names, &self->api, &unused) ||
        find_block(self) != PARTS_MORE ||
        !read_block_header(self, self->offset, self->flags.check, &header)) {
        return false;
    }
    free_filters(&header);
    return base->options.part_size || (header.block.uncompressed_size >= SMALLEST_BLOCK &&
                                       header.block.compressed_size < base->from->size / 8 * 7);
}

static parts_status next(part_reader *base, const sequence_list **list) {
    xz_reader *self = (xz_reader *)base;
    if (self->started) {
        part_queue_drop(base->queue, 0);
    }
    self->started = true;
    const xz_part *part = (const xz_part *)part_queue_at(base->queue, 0);
    *list = &part->base.list;
    return part->status;
}

static void release(part_reader *base) {
    const xz_reader *self = (const xz_reader *)base;
    if (self->index) {
        self->api.lzma_index_hash_end(self->index, NULL);
    }
}

const part_format xz_parts = {.parts = {sizeof(xz_part), plan, decode, 0},
                              .size = sizeof(xz_reader),
                              .begin = begin,
                              .next = next,
                              .release = release,
                              .smallest_file = 64 << 10};
