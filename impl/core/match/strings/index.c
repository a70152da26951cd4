#include "core/match/strings/index.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"

#define MIXER UINT64_C(0x9E3779B97F4A7C15)
#define CASE_BITS (0x20 * EACH_BYTE)

enum { LONGEST_WINDOW = 15, WINDOWS_TRIED = 32, LONGEST_CHAIN = 32 };
enum { SLOTS_A_SAMPLE = 32, MOST_FILTER_BITS = 22, BUCKETS_A_STRING = 4 };
// The stretch of text that each group reads before the next has its turn.
enum { FIRST_STRETCH = 32, LONGEST_STRETCH = 8 << 10 };

// The shortest string decides how often the text is sampled, so short ones are kept apart.
static const size_t group_limits[] = {SIZE_MAX, 6, 3, 0};
enum { GROUPS = COUNT_OF(group_limits) - 1 };

typedef struct {
    byte_string string;
    uint32_t window_start;
    uint32_t next; // in the bucket's chain; entries count from 1
} entry;

typedef struct {
    size_t window, stride;
    uint64_t fold;                       // joined to text that is hashed
    uint64_t sample_mixer, window_mixer; // shifted up, so that bytes past the sample or window drop out
    uint32_t filter_shift, bucket_shift;
    uint8_t *filter; // for a sample's hash, bit i says that it may stand i bytes into a window
    uint32_t *buckets;
    entry *entries;
    uint32_t entry_count;
} string_group;

struct string_index {
    string_group groups[GROUPS];
    size_t group_count;
};

ALWAYS_INLINE size_t filter_slot(const string_group *group, const uint8_t *sample, uint64_t fold) {
    return (load64(sample) | fold) * group->sample_mixer >> group->filter_shift;
}

ALWAYS_INLINE uint32_t *bucket_of(const string_group *group, const uint8_t *window) {
    const uint64_t rest = group->window > 8 ? load64(window + group->window - 8) | group->fold : 0;
    const uint64_t hash = (load64(window) | group->fold) * group->window_mixer;
    return &group->buckets[(hash ^ hash >> 32 ^ rest) * MIXER >> group->bucket_shift];
}

// The shift that leaves enough bits of a hash to number `slots`.
static uint32_t shift_for(size_t slots) {
    return (uint32_t)(63 - highest_bit(slots - 1));
}

static string_group group_new(size_t shortest, size_t count, bool caseless) {
    const size_t window = min_size(shortest, LONGEST_WINDOW);
    const size_t sample = window <= 4 ? window : min_size(8, window / 2 + 2), stride = window - sample + 1;
    string_group group = {
        .window = window,
        .stride = stride,
        .fold = caseless ? CASE_BITS : 0,
        .sample_mixer = MIXER << (64 - 8 * sample),
        .window_mixer = MIXER << (64 - 8 * min_size(window, 8)),
        .filter_shift = shift_for(min_size(SLOTS_A_SAMPLE * stride * (count + 256), 1 << MOST_FILTER_BITS)),
        .bucket_shift = shift_for(BUCKETS_A_STRING * count),
        .entries = memory_new(count + 1, sizeof(entry))};
    group.filter = memory_new((size_t)1 << (64 - group.filter_shift), 1);
    group.buckets = memory_new((size_t)1 << (64 - group.bucket_shift), sizeof(uint32_t));
    return group;
}

// The length of a bucket's chain, or SIZE_MAX if the string is in it.
static size_t chain_length(const string_group *group, uint32_t first, byte_string string) {
    size_t length = 0;
    for (uint32_t at = first; at; at = group->entries[at].next, length++) {
        const byte_string other = group->entries[at].string;
        if (other.length == string.length && memcmp(other.bytes, string.bytes, string.length) == 0) {
            return SIZE_MAX;
        }
    }
    return length;
}

// Gives the string the window that the fewest others have. Lists of names and addresses differ most at their
// ends, so those are tried first.
static bool group_add(string_group *group, byte_string string) {
    const size_t last = string.length - group->window;
    uint8_t window[LONGEST_WINDOW + 8] = {0};
    size_t start = last, fewest = SIZE_MAX;
    for (size_t back = 0; back <= min_size(last, WINDOWS_TRIED) && fewest; back++) {
        memcpy(window, string.bytes + last - back, group->window);
        const size_t others = chain_length(group, *bucket_of(group, window), string);
        if (others == SIZE_MAX) {
            return true;
        }
        start = others < fewest ? last - back : start;
        fewest = min_size(others, fewest);
    }
    memcpy(window, string.bytes + start, group->window);
    uint32_t *bucket = bucket_of(group, window);
    group->entries[++group->entry_count] = (entry){string, (uint32_t)start, *bucket};
    *bucket = group->entry_count;
    for (size_t place = 0; place < group->stride; place++) {
        group->filter[filter_slot(group, window + place, group->fold)] |= (uint8_t)(1U << place);
    }
    return fewest < LONGEST_CHAIN;
}

static bool belongs(size_t group, byte_string string) {
    return string.length <= group_limits[group] && string.length > group_limits[group + 1];
}

string_index *string_index_new(string_set strings, bool caseless) {
    string_index *self = memory_new(1, sizeof *self);
    const byte_string *const end = strings.items + strings.count;
    for (size_t number = 0; number < GROUPS; number++) {
        size_t shortest = SIZE_MAX, count = 0;
        for (const byte_string *string = strings.items; string < end; string++) {
            if (belongs(number, *string)) {
                shortest = min_size(shortest, string->length);
                count++;
            }
        }
        if (!count) {
            continue;
        }
        string_group *group = &self->groups[self->group_count++];
        *group = group_new(shortest, count, caseless);
        for (const byte_string *string = strings.items; string < end; string++) {
            if (belongs(number, *string) && !group_add(group, *string)) {
                string_index_free(self);
                return NULL;
            }
        }
    }
    return self;
}

void string_index_free(string_index *self) {
    for (size_t number = 0; self && number < self->group_count; number++) {
        free(self->groups[number].filter);
        free(self->groups[number].buckets);
        free(self->groups[number].entries);
    }
    free(self);
}

static bool equal_in_lower_case(const uint8_t *text, byte_string string) {
    size_t at = 0;
    while (at < string.length && string.bytes[at] == text[at] + (text[at] >= 'A' && text[at] <= 'Z') * 0x20) {
        at++;
    }
    return at == string.length;
}

// Whether a string has its window over the sample at `position`.
static bool confirm(const string_group *group, const uint8_t *text, size_t length, size_t position) {
    uint32_t places = group->filter[filter_slot(group, text + position, group->fold)];
    for (; places && lowest_bit(places) <= position; places &= places - 1) {
        const size_t window = position - lowest_bit(places);
        for (uint32_t at = *bucket_of(group, text + window); at; at = group->entries[at].next) {
            const byte_string string = group->entries[at].string;
            const size_t start = window - group->entries[at].window_start;
            if (start <= window && start + string.length <= length &&
                (group->fold ? equal_in_lower_case(text + start, string)
                             : memcmp(text + start, string.bytes, string.length) == 0)) {
                return true;
            }
        }
    }
    return false;
}

// Samples from `position` on, four at a time, and returns the first position that confirms a string, with
// `*found` set, or else one at or after `end`.
ALWAYS_INLINE size_t scan(const string_group *group, uint64_t fold, const uint8_t *text, size_t length,
                          size_t position, size_t end, bool *found) {
    const string_group local = *group;
    for (; position < end; position += 4 * local.stride) {
        uint32_t hits = 0;
#pragma GCC unroll 4
        for (size_t sample = 0; sample < 4; sample++) {
            hits |= (uint32_t)local.filter[filter_slot(&local, text + position + sample * local.stride, fold)]
                    << 8 * sample;
        }
        for (; RARELY(hits); hits &= ~(UINT32_C(0xFF) << (lowest_bit(hits) & 24))) {
            const size_t hit = position + lowest_bit(hits) / 8 * local.stride;
            if (confirm(group, text, length, hit)) {
                *found = true;
                return hit;
            }
        }
    }
    return position;
}

size_t string_index_find(const string_index *self, const uint8_t *text, size_t length) {
    size_t positions[GROUPS] = {0}, first = length;
    size_t stretch = self->group_count > 1 ? FIRST_STRETCH : length;
    for (size_t done = 0; done < first; done += stretch, stretch = min_size(2 * stretch, LONGEST_STRETCH)) {
        for (size_t number = 0; number < self->group_count; number++) {
            const string_group *group = &self->groups[number];
            const size_t end = min_size(first, done + stretch);
            bool found = false;
            positions[number] = group->fold
                                    ? scan(group, CASE_BITS, text, length, positions[number], end, &found)
                                    : scan(group, 0, text, length, positions[number], end, &found);
            first = found ? min_size(first, positions[number]) : first;
        }
    }
    return first;
}
