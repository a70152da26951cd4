// Scans a text with the tables that index.c builds.
#include "core/base/memory.h"
#include "core/match/strings/index_tables.h"

enum { SAMPLES = 64, FEWEST_SAMPLES = 16 }; // taken at once

ALWAYS_INLINE uint64_t in_lower_case(uint64_t bytes) {
    const uint64_t low = bytes & 0x7F * EACH_BYTE;
    const uint64_t capitals = (low + (0x80 - 'A') * EACH_BYTE) & ~(low + (0x7F - 'Z') * EACH_BYTE) & ~bytes;
    return bytes | (capitals >> 2 & CASE_BITS);
}

ALWAYS_INLINE bool stands_at(const uint8_t *text, indexed_string string) {
    for (size_t at = 0;; at += 8) {
        const uint64_t bytes = load64(text + at);
        const uint64_t differences =
            (string.caseless ? in_lower_case(bytes) : bytes) ^ load64(string.bytes + at);
        if (string.length - at <= 8) {
            return !(differences << (64 - 8 * (string.length - at)));
        }
        if (differences) {
            return false;
        }
    }
}

typedef struct {
    const uint8_t *text;
    size_t length;
    string_visitor *visitor;
    size_t resume; // what starts before this is passed over
} scan;

// Shows the strings that have their window at that position.
ALWAYS_INLINE void confirm(const string_group *group, scan *state, size_t window, uint64_t hash) {
    for (uint32_t at = group->buckets[hash >> group->bucket_shift]; at; at = group->entries[at].next) {
        const indexed_string string = group->entries[at].string;
        const size_t start = window - group->entries[at].window_start, end = start + string.length;
        if (start <= window && end <= state->length && stands_at(state->text + start, string)) {
            const size_t resume = state->visitor->visit(state->visitor, string.id, start, end);
            if (resume) {
                state->resume = resume;
                return;
            }
        }
    }
}

// Some samples, as bits, and for each a set of shapes.
typedef struct {
    uint64_t samples;
    uint8_t shapes[SAMPLES];
} sample_set;

ALWAYS_INLINE void take_samples(const string_group *group, uint64_t fold, size_t stride, const uint8_t *text,
                                size_t room, sample_set *open) {
    const string_group local = {
        .filter = group->filter, .sample_mixer = group->sample_mixer, .filter_shift = group->filter_shift};
    size_t taken = 0;
    for (; taken < SAMPLES && taken * stride < room; taken += FEWEST_SAMPLES) {
#pragma GCC unroll 16
        for (size_t sample = taken; sample < taken + FEWEST_SAMPLES; sample++) {
            open->shapes[sample] = local.filter[filter_slot(&local, text + sample * stride, fold)];
            // Gathering the bytes in a vector would cost more than storing them.
            __asm__("" : "+m"(open->shapes[sample]));
        }
    }
    open->samples = 0;
    for (size_t first = 0; first < taken; first += 8) {
        open->samples |= (uint64_t)(uint8_t)~zero_bytes(load64(open->shapes + first)) << first;
    }
}

// Tries the lowest shape of each sample on the second table, and then the next.
ALWAYS_INLINE void sift(const string_group *group, uint64_t fold, size_t stride, const uint8_t *text,
                        size_t position, sample_set *open, sample_set *likely) {
    uint64_t passed = 0;
    for (uint64_t left = open->samples, later = 0; left; left = later, later = 0) {
        for (; left; left &= left - 1) {
            const size_t number = lowest_bit(left), sample = position + number * stride;
            const uint32_t shapes = open->shapes[number], others = shapes & (shapes - 1);
            const window_shape *shape = &group->shapes[lowest_bit(shapes)];
            const uint64_t hash =
                hash_of(text + sample - (stride > 1 ? min_size(sample, shape->before) : 0), shape, fold);
            const uint64_t passes = !(~group->words[hash >> group->word_shift] & bits_of(hash));
            open->shapes[number] = (uint8_t)others;
            likely->shapes[number] |= (uint8_t)((shapes ^ others) & -passes);
            passed |= passes << number;
            later |= (uint64_t)(others != 0) << number;
        }
    }
    likely->samples = passed;
}

// Takes one sample at a time, for as long as lines match within a few. Returns where that ends.
ALWAYS_INLINE size_t scan_eagerly(const string_group *group, uint64_t fold, size_t stride, scan *state,
                                  size_t sample) {
    for (size_t misses = 0; misses < FEWEST_SAMPLES && sample < state->length;) {
        for (uint32_t shapes = group->filter[filter_slot(group, state->text + sample, fold)];
             shapes && sample >= state->resume; shapes &= shapes - 1) {
            const window_shape *shape = &group->shapes[lowest_bit(shapes)];
            const size_t window = sample - min_size(sample, shape->before);
            const uint64_t hash = hash_of(state->text + window, shape, fold);
            if (!(~group->words[hash >> group->word_shift] & bits_of(hash))) {
                confirm(group, state, window, hash);
            }
        }
        misses = state->resume > sample ? 0 : misses + 1;
        sample = state->resume > sample ? state->resume : sample + stride;
    }
    return sample;
}

// In a long list many samples pass the first table, and few the second. Neither look has a branch on its
// outcome, so their waits for memory overlap.
ALWAYS_INLINE void scan_samples(const string_group *group, uint64_t fold, size_t stride, scan *state) {
    size_t reach = SAMPLES * stride;
    for (size_t position = state->resume; position < state->length;) {
        sample_set open, likely = {0};
        take_samples(group, fold, stride, state->text + position, min_size(state->length - position, reach),
                     &open);
        sift(group, fold, stride, state->text, position, &open, &likely);
        const bool is_crowded =
            stride > 1 && likely.samples && count_bits(likely.samples) * 4 * stride > reach;
        while (likely.samples) {
            const size_t number = lowest_bit(likely.samples), sample = position + number * stride;
            for (uint32_t shapes = likely.shapes[number]; shapes && sample >= state->resume;
                 shapes &= shapes - 1) {
                const window_shape *shape = &group->shapes[lowest_bit(shapes)];
                const size_t window = sample - shape->before;
                if (window <= sample) {
                    confirm(group, state, window, hash_of(state->text + window, shape, fold));
                }
            }
            const size_t next =
                max_size(number + 1, stride == 1 ? state->resume - min_size(state->resume, position) : 0);
            likely.samples = next < SAMPLES ? likely.samples >> next << next : 0;
        }
        // Where lines match early, most of a full set of samples would be wasted.
        position += reach;
        reach = state->resume > position ? FEWEST_SAMPLES * stride : min_size(2 * reach, SAMPLES * stride);
        position = max_size(position, state->resume);
        if (is_crowded && state->resume == position) {
            position = scan_eagerly(group, fold, stride, state, position);
        }
    }
}

static void scan_filter(const string_group *group, scan *state) {
    if (group->stride > 1) {
        scan_samples(group, group->fold, group->stride, state);
    } else if (group->fold) {
        scan_samples(group, CASE_BITS, 1, state);
    } else {
        scan_samples(group, 0, 1, state);
    }
}

static void scan_nibbles(const string_group *group, scan *state) {
#if HAVE_SIMD_KERNELS
    size_t position = state->resume;
    for (uint32_t hits; (hits = nibbles_next_avx2(&group->nibbles, state->text, &position, state->length));
         position = max_size(position + NIBBLE_STEP, state->resume)) {
        while (hits) {
            const size_t window = position + lowest_bit(hits);
            confirm(group, state, window, hash_of(state->text + window, group->shapes, group->fold));
            const size_t next = max_size(window + 1, state->resume) - position;
            hits = next < NIBBLE_STEP ? hits >> next << next : 0;
        }
    }
#else
    (void)group, (void)state;
#endif
}

size_t string_index_groups(const string_index *self) {
    return self->group_count;
}

void string_index_scan(const string_index *self, size_t group, const uint8_t *text, size_t begin, size_t end,
                       string_visitor *visitor) {
    (self->groups[group].filter ? scan_filter : scan_nibbles)(&self->groups[group],
                                                              &(scan){text, end, visitor, begin});
}
