// Template: lz4_walk for symbols of 8 bits. Each ISA compiles it once.
#pragma once

#include "core/base/byte_copy.h"

typedef struct {
    uint8_t *out, *to;
    const uint8_t *literals;
} copy_state;

ALWAYS_INLINE copy_state copy_begin(uint8_t *out, size_t written, const uint8_t *literals, uint32_t width) {
    (void)width;
    return (copy_state){out, out + written, literals};
}

ALWAYS_INLINE size_t copy_written(const copy_state *state, uint32_t width) {
    (void)width;
    return (size_t)(state->to - state->out);
}

#ifdef __AVX2__
#include "core/format/lz4/short_x86.h"

#define LZ4_WALK_HAS_SHORT_LOOP
enum { SHORT_GROWTH = X86_GROWTH, LONGEST_SHORT_SEQUENCE = X86_LONGEST_SEQUENCE };

ALWAYS_INLINE const uint8_t *walk_short(copy_state *state, const uint8_t *at, const uint8_t *end,
                                        const uint8_t *first, size_t floor, bool near_floor, void *watcher,
                                        uint32_t width) {
    (void)width;
    return x86_short_sequences(at, end, (uintptr_t)state->literals - (uintptr_t)first, &state->to,
                               near_floor ? state->out + floor : NULL, watcher);
}
#else
enum { SHORT_GROWTH = BYTE_SHORT_MATCH / 4 };

ALWAYS_INLINE bool copy_is_short(size_t literal_length, size_t offset, size_t match_length, uint32_t width) {
    (void)width;
    return byte_copy_is_short(literal_length, offset, match_length);
}

ALWAYS_INLINE void copy_short(copy_state *state, size_t literal_index, size_t literal_length, size_t offset,
                              size_t match_length, uint32_t width) {
    (void)width;
    byte_copy_short(state->to, state->literals + literal_index, literal_length, offset);
    state->to += literal_length + match_length;
}
#endif

ALWAYS_INLINE void copy_literals(copy_state *state, size_t literal_index, size_t length, uint32_t width) {
    (void)width;
    byte_copy_run(state->to, state->literals + literal_index, length);
    state->to += length;
}

ALWAYS_INLINE void copy_match(copy_state *state, size_t offset, size_t length, uint32_t width) {
    (void)width;
    byte_copy_match(state->to, offset, length);
    state->to += length;
}

#include "core/format/lz4/walk.h"
