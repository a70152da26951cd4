// gzip, decoded by ISA-L.
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include "core/base/bits.h"
#include "core/format/stream/codec.h"

enum {
    HAS_HEADER_CRC = 2,
    HAS_EXTRA = 4,
    HAS_NAME = 8,
    HAS_COMMENT = 16,
    RESERVED_FLAGS = 0xE0,
    DEFLATE = 8
};

typedef struct {
    feed *feed;
    bool verify;
    uint32_t header_crc;
    struct inflate_state state;
} gzip_decoder;

static bool header_bytes(gzip_decoder *self, uint8_t *to, size_t count, cz_error *error) {
    for (size_t index = 0; index < count; index++) {
        if (!feed_fill(self->feed, error)) {
            return false;
        }
        if (self->feed->at == self->feed->end) {
            return error_damaged(error, feed_offset(self->feed),
                                 "the file is cut short inside a gzip header");
        }
        to[index] = self->feed->bytes[self->feed->at++];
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
    const uint64_t start = feed_offset(self->feed);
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
              error_damaged(error, feed_offset(self->feed) - 2, "the gzip header's checksum is wrong"))));
}

static bool begin(void *state, feed *data, bool verify, cz_error *error) {
    gzip_decoder *self = state;
    self->feed = data;
    self->verify = verify;
    isal_inflate_init(&self->state);
    self->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    return read_header(self, error);
}

static task_status step(void *any_state, feed *data, uint8_t *to, size_t room, size_t *count,
                        cz_error *error) {
    gzip_decoder *self = any_state;
    struct inflate_state *state = &self->state;
    state->next_in = data->bytes + data->at;
    state->avail_in = (uint32_t)(data->end - data->at);
    state->next_out = to;
    state->avail_out = (uint32_t)room;
    const int outcome = isal_inflate(state);
    data->at = data->end - state->avail_in;
    *count = room - state->avail_out;
    if (outcome == ISAL_DECOMP_OK || (outcome == ISAL_INCORRECT_CHECKSUM && !self->verify)) {
        return state->block_state == ISAL_BLOCK_FINISH ? TASK_LAST : TASK_OK;
    }
    error_damaged(error, feed_offset(data), "%s",
                  outcome == ISAL_INCORRECT_CHECKSUM ? "a gzip member's checksum or length is wrong"
                                                     : "a gzip member's compressed data is invalid");
    return TASK_FAILED;
}

static chunk_source *open_source(input *from, const source_options *options) {
    static const codec library = {"a gzip member", sizeof(gzip_decoder), false, begin, step, NULL};
    return codec_source_new(&library, from, options);
}

const file_format gzip_format = {.name = "gzip",
                                 .suffixes = SUFFIXES(".gz", ".tgz", ".bgz"),
                                 .signatures = SIGNATURES({"\x1F\x8B\x08", 2, 2, 1}),
                                 .open = open_source};
