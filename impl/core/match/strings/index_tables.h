// What the building of an index of strings and its scans share.
#pragma once

#include "core/base/bits.h"
#include "core/match/strings/index.h"
#include "core/match/strings/nibbles.h"

#define MIXER UINT64_C(0x9E3779B97F4A7C15)
#define CASE_BITS (0x20 * EACH_BYTE)

enum { SHAPES = 8 }; // the bits of a slot
// Shuffles pass over the text once for each group. Sampling short strings costs as much as this many passes.
enum { MOST_SHORT_GROUPS = 4, MOST_GROUPS = MOST_SHORT_GROUPS + 2 };

typedef struct {
    indexed_string string;
    uint32_t window_start;
    uint32_t next; // in the bucket's chain; entries count from 1
} entry;

// A window's length, and its place around a sample.
typedef struct {
    uint64_t mask; // of its first 8 bytes
    size_t length, before;
} window_shape;

typedef struct {
    bool is_long; // the windows have one length
    size_t stride;
    window_shape shapes[SHAPES];
    uint64_t fold;         // joined to text that is hashed
    uint64_t sample_mixer; // shifted up, so that bytes past the sample drop out
    uint32_t filter_shift, word_shift, bucket_shift;
    uint8_t *filter;       // for a sample's hash, a bit for each shape
    nibble_filter nibbles; // without that
    uint64_t *words;       // a window's hash has two bits in one of these
    uint32_t *buckets;
    entry *entries; // the other tables follow in the same allocation
    uint32_t entry_count;
} string_group;

struct string_index {
    string_group groups[MOST_GROUPS];
    size_t group_count;
};

ALWAYS_INLINE size_t filter_slot(const string_group *group, const uint8_t *sample, uint64_t fold) {
    return (load64(sample) | fold) * group->sample_mixer >> group->filter_shift;
}

ALWAYS_INLINE uint64_t hash_of(const uint8_t *window, const window_shape *shape, uint64_t fold) {
    const uint64_t rest = shape->length > 8 ? load64(window + shape->length - 8) | fold : 0;
    const uint64_t hash = ((load64(window) | fold) & shape->mask) * MIXER;
    return (hash ^ hash >> 32 ^ rest) * MIXER;
}

ALWAYS_INLINE uint64_t bits_of(uint64_t hash) {
    return UINT64_C(1) << (hash >> 26 & 63) | UINT64_C(1) << (hash >> 32 & 63);
}
