// The fast decoders need room for a whole sequence, which may be megabytes. This one stops anywhere.
#include "core/format/lz4/glimpse.h"

#include "core/base/bits.h"
#include "core/format/lz4/block.h"
#include "core/format/lz4/frame.h"

// A byte of text takes little more than a byte of a block.
enum { WANTED = INPUT_PEEK_SIZE, READ_SIZE = WANTED + WANTED / 4, LONG_LENGTH = 15 };

typedef struct {
    const uint8_t *at, *end;
} block_start;

static size_t read_length(block_start *data, size_t length) {
    for (bool more = length == LONG_LENGTH; more && data->at < data->end; length += *data->at++) {
        more = *data->at == UINT8_MAX;
    }
    return length;
}

static void take_literals(block_start *data, size_t count, buffer *text) {
    count = min_size(count, min_size((size_t)(data->end - data->at), WANTED - text->length));
    memcpy(text->bytes + text->length, data->at, count);
    text->length += count;
    data->at += count;
}

// Most sequences are short, and far from both ends. Those take two copies of a fixed size.
static void take_short_sequences(block_start *data, size_t floor, buffer *text) {
    enum { LITERALS = 16, MATCH = 18 };
    const uint8_t *at = data->at, *const end = data->end, *const first = text->bytes + floor;
    uint8_t *to = text->bytes + text->length, *const limit = text->bytes + WANTED - LITERALS - MATCH;
    while (end - at > 1 + LITERALS && to < limit) {
        const size_t literals = *at >> 4, match = *at & LONG_LENGTH, offset = load16(at + 1 + literals);
        if (literals == LONG_LENGTH || match == LONG_LENGTH || offset < MATCH ||
            offset > (size_t)(to - first)) {
            break;
        }
        memcpy(to, at + 1, LITERALS);
        to += literals;
        memcpy(to, to - offset, MATCH);
        to += match + LZ4_MIN_MATCH;
        at += 3 + literals;
    }
    data->at = at;
    text->length = (size_t)(to - text->bytes);
}

// Returns false at a match that reaches before `floor`.
static bool take_sequences(block_start *data, size_t floor, buffer *text) {
    while (data->at < data->end && text->length < WANTED) {
        take_short_sequences(data, floor, text);
        const uint8_t token = *data->at++;
        take_literals(data, read_length(data, token >> 4), text);
        if (data->end - data->at < 2 || text->length == WANTED) {
            break;
        }
        const size_t offset = load16(data->at);
        data->at += 2;
        if (!offset || offset > text->length - floor) {
            return false;
        }
        size_t left = min_size(LZ4_MIN_MATCH + read_length(data, token & LONG_LENGTH), WANTED - text->length);
        // What has been copied repeats the source, so each step may be longer.
        for (const size_t source = text->length - offset; left;) {
            const size_t count = min_size(left, text->length - source);
            memcpy(text->bytes + text->length, text->bytes + source, count);
            text->length += count;
            left -= count;
        }
    }
    return true;
}

bool lz4_glimpse(const input *from, buffer *start) {
    input copy = *from;
    lz4_framer framer = {.from = &copy, .skips_data = true};
    cz_error unused;
    bool sound = buffer_reserve(start, WANTED, &unused);
    while (sound && start->length < WANTED) {
        lz4_block block;
        const task_status status = lz4_next_block(&framer, &(buffer){0}, &block, &unused);
        if (status != TASK_OK) {
            return status == TASK_NONE;
        }
        uint8_t bytes[READ_SIZE];
        const size_t count = min_size(block.size, sizeof bytes);
        block_start data = {bytes, bytes + count};
        sound = input_read_part(from, block.file_offset, bytes, count, &unused);
        if (sound && block.stored) {
            take_literals(&data, count, start);
        } else if (sound) {
            sound = take_sequences(&data, lz4_is_linked(&block) ? 0 : start->length, start);
        }
        sound = sound && (count == block.size || start->length == WANTED);
    }
    return sound;
}
