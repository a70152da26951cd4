// Template: CCComputing and NonFinal by table, and the table KERNELS. The including file defines first:
//
//   KERNELS, COPY, COPY64     the table's name, and its two checked copies
//   classify_plain(table, bytes, count, codes, shapes, others)
//
// That gives all bytes their shapes, as if only the characters that it knows were valid, and those characters
// their codes. It sets a bit of `others` for each other lead byte that is followed by continuation bytes.
#pragma once

#include "core/base/utf8.h"
#include "utf8grep/kernels.h"

static void classify_rare(const char_table *table, const uint8_t *bytes, uint8_t *codes, uint8_t *shapes) {
    uint32_t character;
    if (utf8_decode(bytes, UTF8_MAX_LENGTH, &character)) {
        const uint32_t code = character >> 16 == 1
                                  ? table->leaves[table->plane_1_leaf_of[character >> 6 & 1023]][bytes[3]]
                                  : char_run_of(table->codes, character)->code;
        store32(codes, table->nonfinal * 0x010101U | code << 24);
        store32(shapes, SHAPE_NONFINAL * 0x010101U | SHAPE_NONINITIAL * 0x01010100U);
    }
}

// Lists the set bits, four at a time whether there are so many or not, as a branch on each would often be
// mispredicted.
ALWAYS_INLINE size_t list_bits(uint16_t *list, const uint64_t *bits, size_t words) {
    size_t count = 0;
    for (size_t word = 0; word < words; word++) {
        uint64_t left = bits[word];
        uint16_t *to = list + count;
        count += (size_t)__builtin_popcountll(left);
        do {
#pragma GCC unroll 4
            for (uint32_t done = 0; done < 4; done++, left &= left - 1) {
                *to++ = (uint16_t)(64 * word + lowest_bit(left | UINT64_C(1) << 63));
            }
        } while (left);
    }
    return count;
}

static void classify(const char_table *table, const uint8_t *bytes, size_t count, uint8_t *codes,
                     uint8_t *shapes) {
    uint64_t others[MOST_CLASSIFIED / 64];
    uint16_t starts[MOST_CLASSIFIED / 2 + 4];
    classify_plain(table, bytes, count, codes, shapes, others);
    uint8_t(*const leaves)[256] = table->leaves;
    const uint8_t nonfinal = table->nonfinal;
    const uint16_t front_codes = (uint16_t)(nonfinal * 0x0101),
                   front_shapes = SHAPE_NONFINAL * 0x0101 | SHAPE_NONINITIAL << 8;
    const uint16_t *end = starts + list_bits(starts, others, count / 64);
    for (const uint16_t *start = starts; start < end; start++) {
        const size_t at = *start, lead = bytes[at];
        const uint8_t code =
            leaves[table->leaf_of[(lead & 0x3F) << 6 | (bytes[at + 1] & 0x3F)]][bytes[at + 2]];
        if (RARELY(code == nonfinal)) {
            classify_rare(table, bytes + at, codes + at, shapes + at);
            continue;
        }
        const size_t last = at + (lead >> 5) - 5;
        memcpy(codes + at, &front_codes, 2);
        memcpy(shapes + at, &front_shapes, 2);
        codes[last] = code;
        shapes[last] = SHAPE_NONINITIAL;
    }
}

const utf8_kernels KERNELS = {classify, COPY, COPY64};
