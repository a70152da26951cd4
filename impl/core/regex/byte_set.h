// A set of byte values, or of class codes that fit a byte.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t words[4];
} byte_set;

static inline bool byte_set_has(const byte_set *set, uint32_t value) {
    return set->words[value >> 6] >> (value & 63) & 1;
}

static inline void byte_set_add(byte_set *set, uint32_t value) {
    set->words[value >> 6] |= UINT64_C(1) << (value & 63);
}

static inline byte_set byte_set_range(uint32_t first, uint32_t last) {
    byte_set set = {0};
    for (uint32_t value = first; value <= last; value++) {
        byte_set_add(&set, value);
    }
    return set;
}

static inline void byte_set_unite(byte_set *set, const byte_set *other) {
    for (uint32_t word = 0; word < 4; word++) {
        set->words[word] |= other->words[word];
    }
}

static inline uint32_t byte_set_size(const byte_set *set) {
    int32_t size = 0;
    for (uint32_t word = 0; word < 4; word++) {
        size += __builtin_popcountll(set->words[word]);
    }
    return (uint32_t)size;
}
