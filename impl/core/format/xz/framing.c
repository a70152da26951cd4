#include "core/format/xz/framing.h"

#include <stdlib.h>

// A block is held whole. At xz's default level it has 24 MiB of text, and at level 7 twice that.
enum { LARGEST_BLOCK = 64 << 20 };

bool xz_framer_open(xz_framer *self) {
    static const char *const names[] = {XZ_FUNCTIONS(LIBRARY_NAME) NULL};
    cz_error unused;
    return library_load("liblzma.so.5", "liblzma5", names, &self->api, &unused);
}

void xz_framer_release(const xz_framer *self) {
    if (self->index) {
        self->api.lzma_index_hash_end(self->index, NULL);
    }
}

static bool read_bytes(const xz_framer *self, uint64_t offset, uint8_t *to, size_t count) {
    cz_error unused;
    return input_read_part(self->from, offset, to, count, &unused);
}

void xz_header_release(const xz_header *header) {
    for (const lzma_filter *filter = header->filters; filter->id != LZMA_VLI_UNKNOWN; filter++) {
        free(filter->options);
    }
}

// On success, xz_header_release must follow.
static bool read_block_header(const xz_framer *self, uint64_t offset, lzma_check check, xz_header *header) {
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
    header->data = offset + block->header_size;
    block->ignore_check = !self->options->verify;
    const bool fits = block->uncompressed_size <= LARGEST_BLOCK &&
                      block->compressed_size <= 2 * LARGEST_BLOCK &&
                      self->api.lzma_raw_decoder_memusage(header->filters) <= 2 * LARGEST_BLOCK;
    if (!fits) {
        xz_header_release(header);
    }
    return fits;
}

static bool read_stream_header(xz_framer *self) {
    uint8_t bytes[LZMA_STREAM_HEADER_SIZE];
    const access_point start = {.bit = 8 * self->offset, .text = self->text, .starts_member = true};
    self->offset += sizeof bytes;
    self->in_stream = read_bytes(self, self->offset - sizeof bytes, bytes, sizeof bytes) &&
                      self->api.lzma_stream_header_decode(&self->flags, bytes) == LZMA_OK &&
                      self->api.lzma_check_is_supported(self->flags.check) &&
                      (self->index = self->api.lzma_index_hash_init(self->index, NULL));
    self->point = self->in_stream ? start : self->point;
    return self->in_stream;
}

static bool read_stream_end(xz_framer *self) {
    uint8_t bytes[4096];
    lzma_ret outcome = LZMA_OK;
    for (size_t count, used = 0; outcome == LZMA_OK; self->offset += used) {
        cz_error unused;
        used = 0;
        outcome = input_read_at(self->from, self->offset, bytes, sizeof bytes, &count, &unused)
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
static parts_status find_block(xz_framer *self) {
    for (uint8_t first = 0; !first;) {
        if (!self->in_stream && parts_end_at(self->from, self->options, self->offset)) {
            return PARTS_ENDED;
        }
        if ((!self->in_stream && !read_stream_header(self)) || !read_bytes(self, self->offset, &first, 1) ||
            (!first && !read_stream_end(self))) {
            return PARTS_DECLINED;
        }
    }
    return PARTS_MORE;
}

parts_status xz_next_header(xz_framer *self, xz_header *header) {
    const parts_status status = find_block(self);
    return status != PARTS_MORE || read_block_header(self, self->offset, self->flags.check, header)
               ? status
               : PARTS_DECLINED;
}

bool xz_pass_block(xz_framer *self, const xz_header *header) {
    const lzma_block *block = &header->block;
    if (self->api.lzma_index_hash_append(self->index, self->api.lzma_block_unpadded_size(block),
                                         block->uncompressed_size) != LZMA_OK) {
        return false;
    }
    self->offset += self->api.lzma_block_total_size(block);
    self->text += block->uncompressed_size;
    return true;
}
