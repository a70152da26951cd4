// What lies wholly inside an LZ4 match has occurred before in the block. So only the places among literals
// and at the ends of matches are looked at, and the filter costs in proportion to what compressing did.
#include "core/index/filter.h"

#include "core/base/utf8.h"
#include "core/format/lz4/block.h"

enum { LEAD = sizeof(block_lead), BATCH = 1024, STRIDE = 16, ADDED_BITS = 12 };
// With so many compressed bytes for each row, nearly every bit would be set.
enum { FULL_BYTES_PER_ROW = 5 };

typedef uint32_t places4 __attribute__((vector_size(16), aligned(4), may_alias));

// Places are gathered in batches, so that the loops over them have no branch to mispredict.
typedef struct {
    const uint8_t *text;
    filter_shape shape;
    uint8_t *bits;
    uint32_t places[BATCH + STRIDE]; // each has a whole gram after it
    uint32_t added[1 << ADDED_BITS]; // the bytes of characters that need not be added again
} filter_maker;

static void add_character(const filter_maker *self, const uint8_t *text, size_t available) {
    uint32_t character;
    if (*text >= 0x80 && utf8_decode(text, available, &character)) {
        self->bits[zone_row(self->shape, zone_of(character))] = 1;
        self->bits[hash_row(self->shape, character_hash(character))] = 1;
    }
}

ALWAYS_INLINE uint32_t gram_row(filter_shape shape, uint64_t bytes) {
    return hash_row(shape, gram_hash(fold_bytes(bytes) << GRAM_SHIFT));
}

static void add_characters(filter_maker *self, size_t count) {
    // By the bits that tell a lead byte's length.
    static const uint32_t masks[] = {0xFFFF, 0xFFFF, 0xFFFFFF, 0xFFFFFFFF};
    const uint8_t *text = self->text;
    size_t leads = 0;
    for (size_t index = 0; index < count; index++) {
        const uint32_t place = self->places[leads] = self->places[index];
        leads += text[place] >= 0xC0;
    }
    for (size_t index = 0; index < leads; index++) {
        const uint8_t *lead = text + self->places[index];
        const uint32_t bytes = load32(lead) & masks[*lead >> 4 & 3];
        uint32_t *known = &self->added[bytes * UINT32_C(0x9E3779B1) >> (32 - ADDED_BITS)];
        if (RARELY(*known != bytes)) {
            *known = bytes;
            add_character(self, lead, UTF8_MAX_LENGTH);
        }
    }
}

static void add_batch(filter_maker *self, size_t count) {
    const uint8_t *text = self->text;
    const filter_shape shape = {.hash_rows = self->shape.hash_rows};
    uint8_t *hashed = self->bits + self->shape.zone_rows;
    uint64_t all = 0;
#pragma GCC unroll 4
    for (size_t index = 0; index < count; index++) {
        const uint64_t bytes = load64(text + self->places[index]);
        hashed[gram_row(shape, bytes)] = 1;
        all |= bytes;
    }
    if (all & 0x80) {
        add_characters(self, count);
    }
}

// Adds the places [begin, end) to the `count` in the batch, and returns its new count.
ALWAYS_INLINE size_t gather(filter_maker *self, size_t count, size_t begin, size_t end) {
    do {
        const places4 first = (uint32_t)begin + (places4){0, 1, 2, 3};
#pragma GCC unroll 4
        for (uint32_t part = 0; part < STRIDE; part += 4) {
            *(places4 *)(self->places + count + part) = first + part;
        }
        count += min_size(STRIDE, end - begin);
        if (RARELY(count >= BATCH)) {
            add_batch(self, count);
            count = 0;
        }
    } while ((begin += STRIDE) < end);
    return count;
}

// Reads the rest of a length whose part in the token is `length`.
ALWAYS_INLINE size_t read_length(const uint8_t **at, size_t length) {
    const size_t has_more = length == 15;
    size_t more = **at & -has_more;
    for (*at += has_more, length += more; RARELY(more == 255); length += more) {
        more = *(*at)++;
    }
    return length;
}

// The places of the text whose grams end in it. Its sequences are sound, as they were just made.
static void add_inner(filter_maker *self, const block_view *block) {
    size_t count = 0, begin = 0, done = 0;
    for (const uint8_t *at = block->sequences; at;) {
        const uint8_t token = *at++;
        const size_t literals = RARELY(token >= 0xF0) ? read_length(&at, 15) : token >> 4;
        if ((done += literals) == block->length) {
            break;
        }
        at += literals + 2;
        count = gather(self, count, begin, done);
        done += LZ4_MIN_MATCH + read_length(&at, token & 15U);
        begin = done - LEAD;
    }
    add_batch(self, gather(self, count, begin, max_size(block->length, LEAD) - LEAD));
}

void filter_block(const block_view *block, filter_shape shape, uint8_t *bits) {
    const bool is_full = block->size > (size_t)FULL_BYTES_PER_ROW * shape.hash_rows;
    memset(bits, is_full, filter_rows(shape));
    if (is_full) {
        return;
    }
    filter_maker self = {.text = block->text, .shape = shape, .bits = bits};
    const size_t short_part = min_size(block->length, LEAD);
    uint8_t edge[LEAD + 8] = {0};
    memcpy(edge, block->lead.bytes, LEAD);
    memcpy(edge + LEAD, block->text, short_part);
    for (size_t at = 0; at < LEAD; at++) {
        add_character(&self, edge + at, LEAD - at + short_part);
    }
    for (size_t at = 0; at < short_part; at++) {
        bits[gram_row(shape, load64(edge + at))] = 1;
        add_character(&self, block->text + block->length - 1 - at, at + 1);
    }
    add_inner(&self, block);
}
