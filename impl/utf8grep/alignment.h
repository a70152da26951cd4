// Template: `copy`, a checked_copy. The including file first includes the copy operations that
// core/format/lz4/walk.h asks for, and defines WALK as the header that makes lz4_walk from them.
#pragma once

#include "utf8grep/kernels.h"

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

static _Alignas(64) const uint8_t forbidden_shapes[16][16] = {FORBIDDEN_ROWS(0), FORBIDDEN_ROWS(4),
                                                              FORBIDDEN_ROWS(8), FORBIDDEN_ROWS(12)};

ALWAYS_INLINE void inspect_short(inspector *self, size_t index, size_t length) {
    self->literal_faults |=
        *(const bytes16 *)(self->shapes + index) & *(const bytes16 *)forbidden_shapes[length];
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

ALWAYS_INLINE void inspect_edge(inspector *self, uint64_t bits, uint32_t width) {
    self->source_faults |= low_bits(bits, width) + 1;
}

// The symbol before the source and the source's last symbol must each end a character.
ALWAYS_INLINE void inspect_match(inspector *self, const copy_state *state, size_t offset, size_t length,
                                 uint32_t width) {
    if (width == 8) {
        const uint8_t *last = state->out + copy_written(state, 8) - offset - 1;
        self->source_faults |= (*last + 1U) | (*(last - length) + 1U);
    } else {
        const size_t last = state->to - (offset + 1) * width, before = last - length * width;
        self->source_faults |= (low_bits((uint64_t)state->out[last >> 3] >> (last & 7), width) + 1) |
                               (low_bits((uint64_t)state->out[before >> 3] >> (before & 7), width) + 1);
    }
}

#define LZ4_WALK_INSPECTS
#include WALK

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
