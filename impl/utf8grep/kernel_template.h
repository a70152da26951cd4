// Template: the table KERNELS of utf8grep's inner loops. Each ISA compiles it once.
#pragma once

#include "core/regex/unicode/utf8.h"
#include "lz4grep/twisted_copy.h"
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

typedef uint64_t bytes16 __attribute__((vector_size(16), aligned(1), may_alias));

// Faults are gathered without a branch, and looked at once a step.
typedef struct {
    const uint8_t *shapes;
    bytes16 literal_faults;
    uint64_t source_faults; // the bit above a symbol is set by one that is NonFinal
} inspector;

// The shapes that byte `index` of a run of `length` literals must not have.
#define FORBIDDEN(length, index)                                                                             \
    ((index) < (length) ? SHAPE_INVALID | ((index) == 0 ? SHAPE_NONINITIAL : 0) |                            \
                              ((index) + 1 == (length) ? SHAPE_NONFINAL : 0)                                 \
                        : 0)
#define FORBIDDEN_4(length, index)                                                                           \
    FORBIDDEN(length, index), FORBIDDEN(length, (index) + 1), FORBIDDEN(length, (index) + 2),                \
        FORBIDDEN(length, (index) + 3)
#define FORBIDDEN_ROW(length)                                                                                \
    { FORBIDDEN_4(length, 0), FORBIDDEN_4(length, 4), FORBIDDEN_4(length, 8), FORBIDDEN_4(length, 12) }
#define FORBIDDEN_ROWS(length)                                                                               \
    FORBIDDEN_ROW(length), FORBIDDEN_ROW((length) + 1), FORBIDDEN_ROW((length) + 2),                         \
        FORBIDDEN_ROW((length) + 3)

ALWAYS_INLINE void inspect_short(inspector *self, size_t index, size_t length) {
    static _Alignas(64) const uint8_t forbidden[16][16] = {FORBIDDEN_ROWS(0), FORBIDDEN_ROWS(4),
                                                           FORBIDDEN_ROWS(8), FORBIDDEN_ROWS(12)};
    self->literal_faults |= *(const bytes16 *)(self->shapes + index) & *(const bytes16 *)forbidden[length];
}

ALWAYS_INLINE void inspect_literals(inspector *self, size_t index, size_t length, bool starts_run,
                                    bool ends_run) {
    const uint8_t *shapes = self->shapes + index;
    if (length) {
        uint64_t faults = (starts_run ? shapes[0] & SHAPE_NONINITIAL : 0U) |
                          (ends_run ? shapes[length - 1] & SHAPE_NONFINAL : 0U);
        for (size_t done = 0; done < length; done += 8) {
            const uint64_t invalid = load64(shapes + done) & SHAPE_INVALID * EACH_BYTE;
            faults |= length - done < 8 ? low_bits(invalid, 8 * (length - done)) : invalid;
        }
        self->literal_faults |= faults;
    }
}

// The symbol before the source and the source's last symbol must each end a character.
ALWAYS_INLINE void inspect_match(inspector *self, const copy_state *state, size_t offset, size_t length,
                                 uint32_t width) {
    if (width == 8) {
        const uint8_t *last = state->out + state->to - offset - 1;
        self->source_faults |= (*last + 1U) | (*(last - length) + 1U);
    } else {
        const size_t last = state->to - (offset + 1) * width, before = last - length * width;
        self->source_faults |= (low_bits((uint64_t)state->out[last >> 3] >> (last & 7), width) + 1) |
                               (low_bits((uint64_t)state->out[before >> 3] >> (before & 7), width) + 1);
    }
}

#define LZ4_WALK_INSPECTS
#include "core/format/lz4/walk.h"

ALWAYS_INLINE lz4_status copy_at(lz4_cursor *cursor, const uint8_t *literals, const uint8_t *shapes,
                                 size_t stop, uint32_t width) {
    inspector watcher = {.shapes = shapes};
    const lz4_status status = lz4_walk(cursor, literals, stop, &watcher, width);
    const bool aligned =
        !(watcher.literal_faults[0] | watcher.literal_faults[1] | watcher.source_faults >> width);
    return aligned || status > LZ4_DONE ? status : LZ4_DECLINED;
}

static lz4_status copy(lz4_cursor *cursor, const uint8_t *literals, const uint8_t *shapes, size_t stop,
                       uint32_t width) {
    return width == 8   ? copy_at(cursor, literals, shapes, stop, 8)
           : width == 4 ? copy_at(cursor, literals, shapes, stop, 4)
                        : copy_at(cursor, literals, shapes, stop, 2);
}

const utf8_kernels KERNELS = {classify, copy};
