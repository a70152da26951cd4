#include "core/format/lz4/frame.h"

#include <inttypes.h>
#include <lz4.h>

#include "core/base/bits.h"
#include "core/base/hash/xxh32.h"
#include "core/format/lz4/cut_block.h"

enum { LEGACY_BLOCK_SIZE = 8 << 20, MOST_TEXT_PER_BYTE = 255, LONGEST_HEADER = 19 };
enum { SMALLEST_UNREAD_BLOCK = 128 << 10, SMALLEST_UNREAD_INDEPENDENT_BLOCK = 32 << 10 };

static bool read_word(input *from, uint32_t *word, const char *what, cz_error *error) {
    uint8_t bytes[4] = {0};
    const bool complete = input_read_exactly(from, bytes, sizeof bytes, what, error);
    *word = load32(bytes);
    return complete;
}

bool lz4_is_skippable(uint32_t magic) {
    return magic >> 4 == 0x184D2A5;
}

bool lz4_skip_frame(input *from, cz_error *error) {
    static const char what[] = "a skippable frame";
    uint8_t bytes[8 * INPUT_PEEK_SIZE];
    if (!input_read_exactly(from, bytes, 8, what, error)) {
        return false;
    }
    size_t left = load32(bytes + 4);
    if (from->regular && left > INPUT_PEEK_SIZE && from->offset + left <= from->size) {
        input_seek(from, from->offset + left);
        return true;
    }
    while (left) {
        const size_t step = min_size(left, sizeof bytes);
        if (!input_read_exactly(from, bytes, step, what, error)) {
            return false;
        }
        left -= step;
    }
    return true;
}

static bool read_header(lz4_framer *self, cz_error *error) {
    static const char what[] = "an LZ4 frame header";
    const uint64_t start = self->from->offset;
    uint8_t header[LONGEST_HEADER];
    if (!input_read_exactly(self->from, header, 6, what, error)) {
        return false;
    }
    const uint8_t flags = header[4], size_code = header[5] >> 4;
    if ((flags & 0xC2) != LZ4_FLAG_VERSION_1 || (header[5] & 0x8F) || size_code < 4) {
        return error_damaged(error, start + 4,
                             "the LZ4 frame header has an unknown version or a reserved value");
    }
    const size_t options =
        (flags & LZ4_FLAG_CONTENT_SIZE ? 8U : 0U) + (flags & LZ4_FLAG_DICTIONARY ? 4U : 0U);
    if (!input_read_exactly(self->from, header + 6, options + 1, what, error)) {
        return false;
    }
    if ((uint8_t)(xxh32_of(ISA_SCALAR, header + 4, 2 + options) >> 8) != header[6 + options]) {
        return error_damaged(error, start + 6 + options, "the LZ4 frame header's checksum is wrong");
    }
    *self = (lz4_framer){.from = self->from,
                         .skips_data = self->skips_data,
                         .defers_data = self->defers_data,
                         .in_frame = true,
                         .fresh = true,
                         .header = {flags, (size_t)1 << (8 + 2 * size_code),
                                    flags & LZ4_FLAG_CONTENT_SIZE ? load64(header + 6) : 0}};
    return true;
}

// Whether the next word is only padding. In a legacy frame, it must be one that is no block's size.
static bool is_padded(const lz4_framer *self, const uint8_t *bytes, size_t count) {
    bool padded = !self->legacy || count < 4 || load32(bytes) == 0 || bytes[3];
    for (size_t at = 0; at < min_size(count, 4); at++) {
        padded &= is_padding(bytes[at]);
    }
    return padded;
}

// A legacy frame has no end mark: it ends at a magic number, all of
// which are too large to be a block's size.
task_status lz4_find_block(lz4_framer *self, cz_error *error) {
    if (self->is_cut) {
        error_damaged(error, self->from->offset, "the file is cut short inside an LZ4 block");
        return TASK_FAILED;
    }
    while (!self->in_frame) {
        const uint8_t *bytes;
        size_t count;
        if (!input_peek(self->from, 4, &bytes, &count, error)) {
            return TASK_FAILED;
        }
        if (count == 0) {
            return TASK_NONE;
        }
        if (is_padded(self, bytes, count)) {
            const uint64_t start = self->from->offset;
            bool ended;
            return input_skip_padding(self->from, &ended, error) &&
                           (ended || error_damaged(error, start, "what follows is not an LZ4 frame"))
                       ? TASK_NONE
                       : TASK_FAILED;
        }
        uint32_t word = count >= 4 ? load32(bytes) : 0;
        bool sound;
        if (count < 4) {
            sound = error_damaged(error, self->from->offset + count,
                                  "the file is cut short inside a magic number or a block's size");
        } else if (word == LZ4_FRAME_MAGIC) {
            sound = read_header(self, error);
        } else if (word == LZ4_LEGACY_MAGIC) {
            *self = (lz4_framer){.from = self->from,
                                 .skips_data = self->skips_data,
                                 .defers_data = self->defers_data,
                                 .legacy = true,
                                 .header = {LZ4_FLAG_INDEPENDENT, LEGACY_BLOCK_SIZE, 0}};
            sound = read_word(self->from, &word, "a magic number", error);
        } else if (lz4_is_skippable(word)) {
            self->legacy = false;
            sound = lz4_skip_frame(self->from, error);
        } else if (self->legacy) {
            break;
        } else {
            sound = error_damaged(error, self->from->offset, "what follows is not an LZ4 frame");
        }
        if (!sound) {
            return TASK_FAILED;
        }
    }
    return TASK_OK;
}

bool lz4_read_block(lz4_framer *self, buffer *data, lz4_block *block, cz_error *error) {
    // These two are about all of a frame's text.
    const uint8_t unchecked = self->has_gap ? LZ4_FLAG_CONTENT_SIZE | LZ4_FLAG_CONTENT_CHECKSUM : 0;
    const uint64_t start = self->from->offset;
    uint32_t word;
    if (!read_word(self->from, &word, "an LZ4 frame", error)) {
        return false;
    }
    *block = (lz4_block){.file_offset = start,
                         .data = data->length,
                         .content_size = self->header.content_size,
                         .flags = self->header.flags & (uint8_t)~unchecked,
                         .starts_frame = self->fresh || self->legacy};
    self->fresh = false;
    if (word == 0 && !self->legacy) {
        block->ends_frame = true;
        self->in_frame = false;
        return !(self->header.flags & LZ4_FLAG_CONTENT_CHECKSUM) ||
               read_word(self->from, &block->checksum, "a content checksum", error);
    }
    block->file_offset = self->from->offset;
    block->stored = !self->legacy && (word & LZ4_STORED_BIT);
    block->size = block->stored ? word & ~LZ4_STORED_BIT : word;
    const size_t largest = self->legacy ? LZ4_COMPRESSBOUND(LEGACY_BLOCK_SIZE) : self->header.most_text;
    if (block->size > largest || (self->legacy && block->size == 0)) {
        return error_damaged(error, start, "an LZ4 block claims %zu bytes, and its frame allows 1 to %zu",
                             block->size, largest);
    }
    block->most_text =
        block->stored ? block->size : min_size(self->header.most_text, block->size * MOST_TEXT_PER_BYTE);
    input *from = self->from;
    block->unread =
        self->defers_data && from->regular &&
        block->size >= (lz4_is_linked(block) ? SMALLEST_UNREAD_BLOCK : SMALLEST_UNREAD_INDEPENDENT_BLOCK) &&
        from->offset + block->size <= from->size;
    if (!self->skips_data && !buffer_reserve(data, data->length + block->size, error)) {
        return false;
    }
    size_t count = block->size;
    if (self->skips_data || block->unread) {
        input_seek(from, from->offset + block->size);
    } else if (!input_read(from, data->bytes + data->length, block->size, &count, error)) {
        return false;
    }
    if (count < block->size) {
        self->is_cut = true;
        block->flags &= (uint8_t)~LZ4_FLAG_BLOCK_CHECKSUM;
        block->size = block->stored ? count : lz4_close_cut_block(data->bytes + data->length, count);
        data->length += block->size;
        return true;
    }
    data->length += self->skips_data ? 0 : block->size;
    return !(self->header.flags & LZ4_FLAG_BLOCK_CHECKSUM) ||
           read_word(self->from, &block->checksum, "a block checksum", error);
}

task_status lz4_next_block(lz4_framer *self, buffer *data, lz4_block *block, cz_error *error) {
    const task_status status = lz4_find_block(self, error);
    return status != TASK_OK || lz4_read_block(self, data, block, error) ? status : TASK_FAILED;
}

access_point lz4_point(const lz4_framer *self) {
    return (access_point){.bit = 8 * self->from->offset,
                          .starts_member = self->fresh || self->legacy,
                          .state = &self->header,
                          .state_size = sizeof self->header};
}

void lz4_move_to(lz4_framer *self, const access_point *point) {
    input_seek(self->from, point->bit / 8);
    self->has_gap = true;
}

bool lz4_header_after(const input *from, uint64_t offset, lz4_header *header, uint64_t *first_block) {
    input copy = *from;
    if (offset != copy.offset) {
        input_seek(&copy, offset);
    }
    lz4_framer framer = {.from = &copy};
    cz_error unused;
    const bool found = lz4_find_block(&framer, &unused) == TASK_OK;
    *header = framer.header;
    *first_block = copy.offset;
    return found;
}
