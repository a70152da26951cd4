#include "core/format/gzip.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/feed.h"
#include "core/format/stream_source.h"

enum {
    HAS_HEADER_CRC = 2,
    HAS_EXTRA = 4,
    HAS_NAME = 8,
    HAS_COMMENT = 16,
    RESERVED_FLAGS = 0xE0,
    DEFLATE = 8
};

typedef struct {
    stream_decoder base;
    bool verify, in_member;
    bool needs_input; // the last call used all that it had, and had room left
    uint32_t header_crc;
    struct inflate_state state;
    feed feed;
} gzip_decoder;

static bool header_bytes(gzip_decoder *self, uint8_t *to, size_t count, cz_error *error) {
    for (size_t index = 0; index < count; index++) {
        if (!feed_fill(&self->feed, error)) {
            return false;
        }
        if (self->feed.at == self->feed.end) {
            return feed_cut_short(&self->feed, "a gzip header", error);
        }
        to[index] = self->feed.bytes[self->feed.at++];
    }
    self->header_crc = crc32_gzip_refl(self->header_crc, to, count);
    return true;
}

static bool skip_string(gzip_decoder *self, cz_error *error) {
    uint8_t byte = 1;
    while (byte && header_bytes(self, &byte, 1, error)) {
    }
    return !byte;
}

// The header is read here, so that each fault in it has its own message and offset.
static bool read_header(gzip_decoder *self, cz_error *error) {
    const uint64_t start = feed_offset(&self->feed);
    uint8_t fixed[10] = {0}, field[2] = {0};
    self->header_crc = 0;
    for (size_t index = 0; index < sizeof fixed; index++) {
        if (!header_bytes(self, fixed + index, 1, error)) {
            return false;
        }
        if (index < 2 && fixed[index] != (index ? 0x8B : 0x1F)) {
            return error_damaged(error, start, "what follows is not a gzip member");
        }
    }
    const uint8_t flags = fixed[3];
    if (fixed[2] != DEFLATE || (flags & RESERVED_FLAGS)) {
        return error_damaged(error, start + 2, "the gzip header has an unknown method or reserved flags");
    }
    bool sound = !(flags & HAS_EXTRA) || header_bytes(self, field, 2, error);
    for (size_t left = load16(field); sound && left; left--) {
        sound = header_bytes(self, field, 1, error);
    }
    sound = sound && (!(flags & HAS_NAME) || skip_string(self, error)) &&
            (!(flags & HAS_COMMENT) || skip_string(self, error));
    const uint16_t crc = (uint16_t)self->header_crc;
    return sound &&
           (!(flags & HAS_HEADER_CRC) ||
            (header_bytes(self, field, 2, error) &&
             (load16(field) == crc || !self->verify ||
              error_damaged(error, feed_offset(&self->feed) - 2, "the gzip header's checksum is wrong"))));
}

static task_status begin_member(gzip_decoder *self, cz_error *error) {
    feed *data = &self->feed;
    const uint64_t start = feed_offset(data);
    do {
        if (!feed_fill(data, error)) {
            return TASK_FAILED;
        }
    } while (data->at < data->end && data->bytes[data->at] == 0 && ++data->at);
    if (data->at == data->end) {
        return TASK_LAST;
    }
    if (feed_offset(data) > start
            ? !error_damaged(error, feed_offset(data), "data follows the zeros after the last gzip member")
            : !read_header(self, error)) {
        return TASK_FAILED;
    }
    isal_inflate_reset(&self->state);
    self->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    self->in_member = self->needs_input = true;
    return TASK_OK;
}

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    gzip_decoder *self = (gzip_decoder *)base;
    feed *data = &self->feed;
    struct inflate_state *state = &self->state;
    if (!self->in_member) {
        return begin_member(self, error);
    }
    if (self->needs_input &&
        !(feed_fill(data, error) && (data->at < data->end || feed_cut_short(data, "a gzip member", error)))) {
        return TASK_FAILED;
    }
    state->next_in = data->bytes + data->at;
    state->avail_in = (uint32_t)(data->end - data->at);
    state->next_out = to;
    state->avail_out = (uint32_t)room;
    const int outcome = isal_inflate(state);
    data->at = data->end - state->avail_in;
    *count = room - state->avail_out;
    self->needs_input = state->avail_out > 0;
    self->in_member = state->block_state != ISAL_BLOCK_FINISH;
    if (outcome == ISAL_DECOMP_OK || (outcome == ISAL_INCORRECT_CHECKSUM && !self->verify)) {
        return TASK_OK;
    }
    error_damaged(error, feed_offset(data), "%s",
                  outcome == ISAL_INCORRECT_CHECKSUM ? "a gzip member's checksum or length is wrong"
                                                     : "a gzip member's compressed data is invalid");
    return TASK_FAILED;
}

static void free_decoder(stream_decoder *base) {
    free(base);
}

chunk_source *gzip_source_new(input *from, const source_options *options, cz_error *error) {
    (void)error;
    // Clearing the buffers would cost a small file more than decoding it.
    gzip_decoder *self = memory_new_uncleared(sizeof *self);
    self->base = (stream_decoder){decode, free_decoder};
    self->verify = options->verify;
    self->in_member = false;
    self->feed.from = from;
    self->feed.at = self->feed.end = 0;
    isal_inflate_init(&self->state);
    return stream_source_new(&self->base, from, options);
}
