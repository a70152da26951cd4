// An exact finder. A match of n bytes or more is on the chain of its first n bytes. So the chains for long
// prefixes, which are short, are tried first, and a shorter prefix only has to find what those cannot.
#include <stdlib.h>

#include "core/base/byte_copy.h"
#include "core/base/memory.h"
#include "lz1/finder.h"

enum { LEVELS = 4, HASH_BITS = 15, RING = 1 << 16 };
static const uint32_t prefix_length[LEVELS] = {16, 8, 5, 3};

// Positions are stored with RING added, so that 0 is out of every window.
typedef struct {
    match_finder base;
    size_t entered; // the positions before this one are in the tables
    uint32_t last_byte[1 << 8], last_pair[1 << 16], latest[LEVELS][1 << HASH_BITS];
    uint16_t earlier[LEVELS][RING]; // the distance to the last position with the same hash
} indexed_finder;

ALWAYS_INLINE size_t hash_of(const uint8_t *text, uint32_t level) {
    const uint32_t length = prefix_length[level];
    const uint64_t bytes = length > 8
                               ? load64(text) + load32(text + length - 4) * UINT64_C(0x9FB21C651E98DF25)
                               : load64(text) << (64 - 8 * length);
    return bytes * UINT64_C(0x9E3779B185EBCA87) >> (64 - HASH_BITS);
}

static bool begin(match_finder *base, const lz1_window *window, cz_error *error) {
    (void)window, (void)error;
    indexed_finder *self = (indexed_finder *)base;
    self->entered = 0;
    memset(self->last_byte, 0, sizeof self->last_byte);
    memset(self->last_pair, 0, sizeof self->last_pair);
    memset(self->latest, 0, sizeof self->latest);
    return true;
}

static void enter_positions(indexed_finder *self, const uint8_t *text, size_t end) {
    for (size_t at = self->entered; at < end; at++) {
        const uint32_t stored = (uint32_t)at + RING;
        self->last_byte[text[at]] = self->last_pair[load16(text + at)] = stored;
#pragma GCC unroll 4
        for (uint32_t level = 0; level < LEVELS; level++) {
            uint32_t *latest = &self->latest[level][hash_of(text + at, level)];
            self->earlier[level][at % RING] = (uint16_t)min_size(stored - *latest, RING - 1);
            *latest = stored;
        }
    }
    self->entered = end;
}

static lz1_match find(match_finder *base, const lz1_window *window, size_t at) {
    indexed_finder *self = (indexed_finder *)base;
    const uint8_t *text = window->text;
    const size_t farthest = min_size(window->search_buffer, at);
    size_t most = longest_allowed(window, at);
    enter_positions(self, text, at);
#pragma GCC unroll 4
    for (uint32_t level = 0; level < LEVELS; level++) {
        lz1_match best = {0, prefix_length[level] - 1};
        for (size_t offset = at + RING - self->latest[level][hash_of(text + at, level)];
             offset <= farthest && best.length < most; offset += self->earlier[level][(at - offset) % RING]) {
            if (load16(text + at - offset + best.length - 1) == load16(text + at + best.length - 1)) {
                const size_t length = match_end(text, at, offset, at + most) - at;
                best = length > best.length ? (lz1_match){(uint32_t)offset, (uint32_t)length} : best;
            }
        }
        if (best.offset) {
            return best;
        }
        most = min_size(most, prefix_length[level] - 1);
    }
    const size_t pair = at + RING - self->last_pair[load16(text + at)],
                 byte = at + RING - self->last_byte[text[at]];
    return most >= 2 && pair <= farthest   ? (lz1_match){(uint32_t)pair, 2}
           : most >= 1 && byte <= farthest ? (lz1_match){(uint32_t)byte, 1}
                                           : (lz1_match){0};
}

static void free_finder(match_finder *base) {
    free(base);
}

match_finder *indexed_finder_new(const pack_options *options, cz_error *error) {
    (void)options, (void)error;
    indexed_finder *self = memory_new(1, sizeof *self);
    self->base = (match_finder){begin, find, free_finder};
    return &self->base;
}
