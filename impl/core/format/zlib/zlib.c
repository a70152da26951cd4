// zlib streams (RFC 1950), as in Git's objects and Hadoop's .deflate files.
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/gzip/inflate.h"

enum { HAS_DICTIONARY = 0x20, FEWEST_TRIED = 64 };

typedef struct {
    bool verify;
    uint32_t adler;
    isal_api isal;
    struct inflate_state state;
} zlib_decoder;

static bool starts_member(const uint8_t *bytes) {
    return (bytes[0] & 0x8F) == 8 && (bytes[0] << 8 | bytes[1]) % 31 == 0;
}

static bool check_sum(feed *data, uint32_t adler, bool *agrees, cz_error *error) {
    uint8_t bytes[4] = {0};
    const bool sound = feed_read(data, bytes, sizeof bytes, "a zlib stream", error);
    *agrees = __builtin_bswap32(load32(bytes)) == adler;
    return sound;
}

static bool use_dictionary(zlib_decoder *self, feed *data, const buffer *dictionary, cz_error *error) {
    bool agrees;
    if (!check_sum(data, dictionary ? self->isal.isal_adler32(1, dictionary->bytes, dictionary->length) : 0,
                   &agrees, error)) {
        return false;
    }
    return (dictionary && agrees &&
            self->isal.isal_inflate_set_dict(&self->state, dictionary->bytes, (uint32_t)dictionary->length) ==
                0) ||
           error_set(error, ERROR_UNSUPPORTED,
                     "the zlib stream needs %s dictionary; name it with --dictionary",
                     dictionary ? "another" : "a");
}

static bool begin(void *state, feed *data, const source_options *options, cz_error *error) {
    zlib_decoder *self = state;
    self->verify = options->verify;
    self->adler = 1;
    if (!isal_load(&self->isal, error)) {
        return false;
    }
    self->isal.isal_inflate_init(&self->state);
    uint8_t header[2] = {0};
    return feed_read(data, header, sizeof header, "a zlib header", error) &&
           (starts_member(header) ||
            error_damaged(error, feed_offset(data) - 2, "what follows is not a zlib stream")) &&
           (!(header[1] & HAS_DICTIONARY) || use_dictionary(self, data, options->dictionary, error));
}

static task_status step(void *state, feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    zlib_decoder *self = state;
    const task_status status =
        inflate_step(&self->isal, &self->state, data, to, room, count, "a zlib stream", error);
    self->adler = self->verify ? self->isal.isal_adler32(self->adler, to, *count) : 0;
    bool agrees;
    const bool sound = status != TASK_LAST ||
                       (check_sum(data, self->adler, &agrees, error) &&
                        (agrees || !self->verify ||
                         error_damaged(error, feed_offset(data), "a zlib stream's checksum is wrong")));
    return sound ? status : TASK_FAILED;
}

// Returns TASK_LAST if the opening has a whole stream with the right checksum, and TASK_OK if it has no
// fault.
static task_status try_opening(const isal_api *isal, const opening *start) {
    enum { ROOM = 64 << 10 };
    struct inflate_state *state = memory_new_uncleared(sizeof *state + ROOM);
    isal->isal_inflate_init(state);
    state->next_in = (uint8_t *)start->bytes + 2;
    state->avail_in = (uint32_t)start->count - 2;
    uint8_t *text = (uint8_t *)(state + 1);
    uint32_t adler = 1;
    bool sound;
    do {
        state->next_out = text;
        state->avail_out = ROOM;
        sound = isal->isal_inflate(state) == ISAL_DECOMP_OK;
        adler = isal->isal_adler32(adler, text, ROOM - state->avail_out);
    } while (sound && !state->avail_out);
    const size_t left = state->avail_in + (size_t)state->read_in_length / 8;
    const bool ended = sound && state->block_state == ISAL_BLOCK_FINISH && left >= 4;
    free(state);
    if (ended) {
        return __builtin_bswap32(load32(start->bytes + start->count - left)) == adler ? TASK_LAST
                                                                                      : TASK_FAILED;
    }
    return sound ? TASK_OK : TASK_FAILED;
}

// Text can start with a valid header, as "x^" and "80" are. So the rest must show that it is not text.
static bool bid(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    opening start;
    if (!input_peek(from, 1, &start.bytes, &start.count, error)) {
        return false;
    }
    if (!start.count || (start.bytes[0] & 0x8F) != 8) {
        return true;
    }
    if (!input_peek(from, 2, &start.bytes, &start.count, error)) {
        return false;
    }
    if (start.count < 2 || !starts_member(start.bytes)) {
        return true;
    }
    isal_api isal = {0};
    if (!peek_opening(from, &start, error) || !isal_load(&isal, error)) {
        return false;
    }
    const uint8_t *bytes = start.bytes;
    const bool is_usual = bytes[0] == 0x78 && bytes[1] >= 0x80;
    const bool is_stored =
        start.count >= 7 && bytes[2] <= 1 && (load16(bytes + 3) ^ load16(bytes + 5)) == 0xFFFF;
    const task_status tried = bytes[1] & HAS_DICTIONARY ? TASK_FAILED : try_opening(&isal, &start);
    if (tried == TASK_LAST || (is_stored && tried == TASK_OK) ||
        (!start.is_text && (is_usual || clues->named || (tried == TASK_OK && start.count >= FEWEST_TRIED)))) {
        *bid = BID_SURE;
    }
    return true;
}

static chunk_source *open_source(input *from, const source_options *options) {
    static const codec library = {"a zlib stream",
                                  sizeof(zlib_decoder),
                                  starts_member,
                                  false,
                                  begin,
                                  step,
                                  NULL,
                                  TRAILER_REFUSED,
                                  NULL,
                                  NULL};
    return codec_source_new(&library, from, NULL, options);
}

const file_format zlib_format = {.name = "zlib",
                                 .suffixes = SUFFIXES(".zz", ".zlib", ".deflate"),
                                 .bid = bid,
                                 .open = open_source,
                                 .library = "ISA-L"};
