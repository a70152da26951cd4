// Template: the walk_short of core/format/lz4/walk.h in twisted form, for AVX2.
//
// With LZ4_WALK_INSPECTS, the including file also defines inspect_edge(inspector, bits, width). That is
// shown, in the low bits, the last symbol of each match and the symbol before its source.
#pragma once

#include "lz4grep/short_sequence.h"

#ifdef __AVX2__
#include "lz4grep/common_loop_x86.h"
#endif

#define LZ4_WALK_HAS_SHORT_LOOP

// A short sequence has at most this many literals.
enum { LONGEST_RUN = 56 };
enum { LONGEST_SHORT_SEQUENCE = LONGEST_RUN + 5, SHORT_GROWTH = LONGEST_SHORT / 4 };
// A source before this symbol could not be read without passing the start of the array.
enum { EARLIEST_SOURCE = 32 };

// Copies the sequence at `*at` and moves past it, if it is short.
ALWAYS_INLINE bool put_if_short(short_writer *self, const uint8_t **at, inspector *watcher, uint32_t width) {
    const uint8_t *token = *at;
    const size_t long_run = *token >= 0xF0, literal_length = (*token >> 4U) + (token[1] & -long_run);
    if (literal_length > LONGEST_RUN) {
        return false;
    }
    const uint8_t *literals = token + 1 + long_run, *after = literals + literal_length;
    const size_t match_nibble = *token & 15, extended = (match_nibble + 1) >> 4, offset = load16(after);
    const size_t length = literal_length + LZ4_MIN_MATCH + match_nibble + (after[2] & -extended);
    if (length > LONGEST_SHORT || offset < length || self->lowest + offset * unit_of(width) > self->last) {
        return false;
    }
    const size_t literal_index = (size_t)(literals - self->first);
    INSPECT(inspect_literals(watcher, literal_index, literal_length, true, true));
    if (width == 8) {
        put_bytes(self, literal_index, literal_length, offset, length, watcher);
    } else {
        put_sequence(self, literal_index, literal_length, offset, length, watcher, width);
    }
    *at = after + 2 + extended;
    return true;
}

ALWAYS_INLINE void inspect_last(const short_writer *self, inspector *watcher, uint32_t width) {
    (void)self, (void)width;
    INSPECT(
        inspect_edge(watcher, width == 8 ? self->out[self->last] : self->kept >> (self->last & 7), width));
}

ALWAYS_INLINE const uint8_t *walk_short(copy_state *state, const uint8_t *at, const uint8_t *end,
                                        const uint8_t *first, size_t floor, bool near_floor,
                                        inspector *watcher, uint32_t width) {
    const size_t unit = unit_of(width), last = state->to - unit;
    if (state->to < EARLIEST_SOURCE * unit) {
        return at;
    }
    short_writer self = {state->out,
                         state->literals,
                         first,
                         last,
                         width == 8 ? 0 : state->out[last >> 3],
                         (max_size(floor, EARLIEST_SOURCE) - 1) * unit};
    (void)near_floor;
    while (at < end) {
#ifdef __AVX2__
        at =
            put_common_sequences(&self, at, end, self.last < self.lowest + LZ4_WINDOW * unit, watcher, width);
        inspect_last(&self, watcher, width);
#endif
        if (at >= end || !put_if_short(&self, &at, watcher, width)) {
            break;
        }
        inspect_last(&self, watcher, width);
    }
    state->to = self.last + unit;
    state->partial = width == 8 ? 0 : low_bits(self.kept, state->to & 7);
    return at;
}
