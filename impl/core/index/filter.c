#include "core/index/filter.h"

#include "core/base/utf8.h"

// The text is folded a strip at a time, so that the copy stays in the cache.
enum { WIDTH = 16, STRIP = 2048, LEAD = sizeof(block_lead) };

typedef uint8_t bytes16 __attribute__((vector_size(WIDTH), aligned(1), may_alias));
typedef uint64_t words2 __attribute__((vector_size(WIDTH)));

static bool is_ascii(bytes16 bytes) {
    return !((((words2)bytes)[0] | ((words2)bytes)[1]) & 0x80 * EACH_BYTE);
}

// fold_byte on each. It takes in up to WIDTH bytes too many, and returns whether all were ASCII.
static bool fold(uint8_t *to, const uint8_t *text, size_t length) {
    bytes16 all = {0};
    for (size_t at = 0; at < length; at += WIDTH) {
        const bytes16 bytes = *(const bytes16 *)(text + at);
        *(bytes16 *)(to + at) = bytes | 0x20 | ((bytes16)(bytes >= 0xC0) & 1);
        all |= bytes;
    }
    return is_ascii(all);
}

static void add_grams(const uint8_t *folded, size_t count, filter_shape shape, uint8_t *bits) {
    uint8_t *hashed = bits + shape.zone_rows;
    shape.zone_rows = 0;
#pragma GCC unroll 8
    for (size_t at = 0; at < count; at++) {
        hashed[hash_row(shape, gram_hash(load64(folded + at) << GRAM_SHIFT))] = 1;
    }
}

// Adds the characters that start in text[0, count), where `available` bytes may be read, and 8 more loaded.
// What is taken from invalid UTF-8 is harmless, as long as no character is missed.
static void add_characters(const uint8_t *text, size_t count, size_t available, filter_shape shape,
                           uint8_t *zones, uint8_t *bits) {
    for (size_t word = 0; word < count; word += 64) {
        uint64_t leads = 0;
        for (size_t part = 0; part < 64 && word + part < count; part += 8) {
            const uint64_t bytes = load64(text + word + part);
            leads |= (uint64_t)gather_low_bits((bytes & bytes << 1) >> 7) << part;
        }
        for (leads = count - word < 64 ? low_bits(leads, count - word) : leads; leads; leads &= leads - 1) {
            const size_t at = word + lowest_bit(leads);
            const uint32_t lead = text[at], length = 2U + (lead >= 0xE0) + (lead >= 0xF0);
            if (at + length > available) {
                continue;
            }
            const uint32_t longest = (lead & 0x7FU >> length) << 18 | (text[at + 1] & 0x3FU) << 12 |
                                     (text[at + 2] & 0x3FU) << 6 | (text[at + 3] & 0x3FU);
            const uint32_t character = longest >> 6 * (UTF8_MAX_LENGTH - length);
            if (character <= LAST_CODE_POINT) {
                zones[zone_of(character)] = 1;
                bits[hash_row(shape, character_hash(character))] = 1;
            }
        }
    }
}

void filter_block(const uint8_t *text, size_t length, block_lead lead, filter_shape shape, uint8_t *bits) {
    uint8_t folded[LEAD + STRIP + WIDTH] = {0}, edge[WIDTH] = {0}, zones[ZONE_COUNT] = {0};
    memset(bits, 0, filter_rows(shape));
    memcpy(edge, lead.bytes, LEAD);
    memcpy(edge + LEAD, text, min_size(length, LEAD));
    add_characters(edge, LEAD, LEAD + min_size(length, LEAD), shape, zones, bits);
    fold(folded, edge, LEAD);
    for (size_t at = 0; at < length; at += STRIP) {
        const size_t count = min_size(STRIP, length - at);
        const bool only_ascii = fold(folded + LEAD, text + at, count);
        add_grams(folded, count, shape, bits);
        memmove(folded, folded + count, LEAD);
        if (!only_ascii) {
            add_characters(text + at, count, length - at, shape, zones, bits);
        }
    }
    for (uint32_t zone = 0; zone < ZONE_COUNT; zone++) {
        if (zones[zone]) {
            bits[zone_row(shape, zone)] = 1;
        }
    }
}

summary_entry describe_block(const uint8_t *text, size_t length) {
    summary_entry entry = {.length = (uint32_t)length};
    bytes16 all = {0};
    size_t at = 0;
    for (; at + STRIP <= length; at += STRIP) {
        bytes16 counts = {0};
#pragma GCC unroll 4
        for (size_t part = 0; part < STRIP; part += WIDTH) {
            const bytes16 bytes = *(const bytes16 *)(text + at + part);
            counts -= (bytes16)(bytes == '\n');
            all |= bytes;
        }
        for (size_t lane = 0; lane < WIDTH; lane++) {
            entry.lines += counts[lane];
        }
    }
    for (; at < length; at++) {
        entry.lines += text[at] == '\n';
        all[0] |= text[at];
    }
    entry.flags = (text[length - 1] == '\n' ? BLOCK_ENDS_LINE : 0U) |
                  (memchr(text, '\0', length) ? BLOCK_HAS_NUL : 0U) |
                  (is_ascii(all) || utf8_is_valid(text, length) ? BLOCK_IS_UTF8 : 0U);
    return entry;
}
