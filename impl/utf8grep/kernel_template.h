// Template: the table KERNELS of utf8grep's inner loops. Each ISA compiles it once.
#pragma once

#include "core/base/utf8.h"
#include "lz4grep/twisted_copy.h"
#include "utf8grep/kernels.h"

#include "utf8grep/alignment.h"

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

static void classify(const char_table *table, const uint8_t *bytes, const uint64_t *starts, size_t words,
                     uint8_t *codes, uint8_t *shapes) {
    for (size_t at = 0; at < 64 * words; at += 32) {
        *(bytes32 *)(shapes + at) = *(const bytes32 *)(bytes + at) & SHAPE_INVALID * EACH_BYTE;
    }
    uint8_t(*const leaves)[256] = table->leaves;
    const uint8_t nonfinal = table->nonfinal;
    const uint16_t front_codes = (uint16_t)(nonfinal * 0x0101),
                   front_shapes = SHAPE_NONFINAL * 0x0101 | SHAPE_NONINITIAL << 8;
    for (size_t word = 0; word < words; word++) {
        for (uint64_t left = starts[word]; left; left &= left - 1) {
            const size_t at = 64 * word + lowest_bit(left), lead = bytes[at];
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
}

const utf8_kernels KERNELS = {classify, copy, COPY64};
