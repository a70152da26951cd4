// Searches in arrays of bits. Each looks at the positions [begin, end) only.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool bitmap_has(const uint64_t *bitmap, size_t position) {
    return bitmap[position >> 6] >> (position & 63) & 1;
}

static inline void bitmap_set(uint64_t *bitmap, size_t position) {
    bitmap[position >> 6] |= UINT64_C(1) << (position & 63);
}

// The first set position, or `end`.
size_t bitmap_next(const uint64_t *bitmap, size_t begin, size_t end);
// The position after the last set one, or `begin`.
size_t bitmap_after_last(const uint64_t *bitmap, size_t begin, size_t end);
uint64_t bitmap_count(const uint64_t *bitmap, size_t begin, size_t end);
