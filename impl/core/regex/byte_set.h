// A set of byte values, or of class codes that fit a byte.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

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

// A guess at how common an ASCII character is in text: from 1 to 31 for the commonest, and otherwise 0.
static inline uint32_t ascii_commonness(uint8_t character) {
    static const char commonest_last[] = "wv0b1y2gfpm<>\"/.,uhdclrsnoiate ";
    const char *place = character ? strchr(commonest_last, character) : NULL;
    return place ? 1 + (uint32_t)(place - commonest_last) : 0;
}
