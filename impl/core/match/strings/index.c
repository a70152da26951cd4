#include "core/match/strings/index.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/match/strings/nibbles.h"
#include "core/regex/byte_set.h"

#define MIXER UINT64_C(0x9E3779B97F4A7C15)
#define CASE_BITS (0x20 * EACH_BYTE)

enum { LONGEST_WINDOW = 14, WINDOWS_TRIED = 32, LONGEST_CHAIN = 32, MOST_NIBBLE_STRINGS = 24 };
enum { SLOTS_A_SAMPLE = 64, MOST_SLOTS = 1 << 19, WINDOWS_A_WORD = 2, BUCKETS_A_STRING = 2 };
// A regex that is refused here costs much more in the general matcher than a plain string does.
enum { LONGEST_KEY_CHAIN = 128 };
// The samples that are taken at once, and the bits of a slot.
enum { SAMPLES = 64, FEWEST_SAMPLES = 16, SHAPES = 8 };
// Beyond so many short strings, too many of a text's samples would pass if they were shorter than the
// shortest.
enum { MOST_SPARSELY_SAMPLED = 2000 };

// The shortest string decides how long a sample can be, so short ones are kept apart.
enum { TINY_KIND, SHORT_KIND, LONG_KIND, KINDS, LONGEST_SHORT = 8, LONGEST_TINY = 3 };
// Shuffles pass over the text once for each group. Sampling short strings costs as much as this many passes,
// or half as many if none is so short that it needs a sample at every byte or two.
enum { MOST_SHORT_GROUPS = 4, MOST_GROUPS = MOST_SHORT_GROUPS + 2, LONGEST_DENSELY_SAMPLED = 5 };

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

// The shift that leaves enough bits of a hash to number `slots`.
static uint32_t shift_for(size_t slots) {
    return (uint32_t)(63 - highest_bit(slots - 1));
}

static string_group group_new(size_t shortest, size_t count, bool folds, bool by_nibbles) {
    const bool is_long = by_nibbles || shortest > LONGEST_SHORT;
    const size_t window = min_size(shortest, by_nibbles ? NIBBLE_PLACES : LONGEST_WINDOW);
    const size_t short_sample =
        window > 4 && count <= MOST_SPARSELY_SAMPLED ? min_size(window - 1, 5) : window;
    const size_t sample = by_nibbles ? window : is_long ? min_size(8, window / 2 + 2) : short_sample;
    const size_t stride = window - sample + 1;
    string_group group = {.is_long = is_long,
                          .stride = stride,
                          .fold = folds ? CASE_BITS : 0,
                          .sample_mixer = MIXER << (64 - 8 * sample),
                          .filter_shift =
                              shift_for(min_size(SLOTS_A_SAMPLE * stride * (count + 64), MOST_SLOTS)),
                          .word_shift = shift_for(count / WINDOWS_A_WORD + 256),
                          .bucket_shift = shift_for(BUCKETS_A_STRING * (count + 256))};
    for (size_t shape = 0; shape < SHAPES; shape++) {
        const size_t length = is_long ? window : min_size(window + shape / stride, LONGEST_SHORT);
        group.shapes[shape] =
            (window_shape){UINT64_MAX >> (64 - 8 * min_size(length, 8)), length, shape % stride};
    }
    const size_t words = (size_t)1 << (64 - group.word_shift),
                 buckets = (size_t)1 << (64 - group.bucket_shift);
    const size_t slots = by_nibbles ? 0 : (size_t)1 << (64 - group.filter_shift);
    group.entries = memory_new_dense(1, (count + 1) * sizeof(entry) + 8 * words + 4 * buckets + slots);
    group.words = (uint64_t *)(group.entries + count + 1);
    group.buckets = (uint32_t *)(group.words + words);
    group.filter = slots ? (uint8_t *)(group.buckets + buckets) : NULL;
    for (size_t place = window; place < NIBBLE_PLACES; place++) {
        memset(group.nibbles.low[place], 0xFF, sizeof *group.nibbles.low);
        memset(group.nibbles.high[place], 0xFF, sizeof *group.nibbles.high);
    }
    return group;
}

// The length of a bucket's chain, or SIZE_MAX if the string is in it.
static size_t chain_length(const string_group *group, uint32_t first, indexed_string string) {
    size_t length = 0;
    for (uint32_t at = first; at; at = group->entries[at].next, length++) {
        const indexed_string other = group->entries[at].string;
        if (other.length == string.length && other.id == string.id && other.caseless == string.caseless &&
            memcmp(other.bytes, string.bytes, string.length) == 0) {
            return SIZE_MAX;
        }
    }
    return length;
}

// A guess at how often the window's bytes stand in text.
static size_t commonness(const uint8_t *window, size_t length) {
    enum { LEAD_BYTE = 32 };
    size_t sum = 0;
    for (size_t at = 0; at < length; at++) {
        sum += window[at] >= 0xC0 ? LEAD_BYTE : ascii_commonness(window[at]);
    }
    return sum;
}

static void add_to_filter(string_group *group, const uint8_t *window, size_t shape, bool caseless) {
    for (size_t place = 0; group->filter && place < group->stride; place++) {
        group->filter[filter_slot(group, window + place, group->fold)] |= (uint8_t)(1U << (shape + place));
    }
    for (size_t place = 0; !group->filter && place < group->shapes->length; place++) {
        const uint8_t set = (uint8_t)(1U << group->entry_count % 8), byte = window[place];
        group->nibbles.low[place][byte & 15] |= set;
        group->nibbles.high[place][byte >> 4] |= set;
        group->nibbles.high[place][(caseless && byte >= 'a' && byte <= 'z' ? byte - 0x20 : byte) >> 4] |= set;
    }
}

// Gives the string the window that the fewest others have, or among a few strings its rarest. Lists of names
// and addresses differ most at their ends, so those are tried first.
static bool group_add(string_group *group, indexed_string string) {
    const size_t shape = group->is_long ? 0 : (string.length - group->shapes->length) * group->stride;
    const size_t length = group->shapes[shape].length, last = string.length - length;
    size_t start = last, least = SIZE_MAX;
    uint64_t chosen = 0;
    for (size_t back = 0; back <= min_size(last, WINDOWS_TRIED) && least; back++) {
        const uint8_t *window = string.bytes + last - back;
        const uint64_t hash = hash_of(window, &group->shapes[shape], group->fold);
        // The small table spares most strings a look at the chain.
        const bool is_new = ~group->words[hash >> group->word_shift] & bits_of(hash);
        const size_t others =
            is_new ? 0 : chain_length(group, group->buckets[hash >> group->bucket_shift], string);
        if (others == SIZE_MAX) {
            return true;
        }
        const size_t cost = group->filter ? others : commonness(window, length);
        if (cost < least) {
            start = last - back;
            least = cost;
            chosen = hash;
        }
    }
    uint32_t *bucket = &group->buckets[chosen >> group->bucket_shift];
    group->entries[++group->entry_count] = (entry){string, (uint32_t)start, *bucket};
    *bucket = group->entry_count;
    group->words[chosen >> group->word_shift] |= bits_of(chosen);
    add_to_filter(group, string.bytes + start, shape, string.caseless);
    return !group->filter || least < (string.id ? LONGEST_KEY_CHAIN : LONGEST_CHAIN);
}

static size_t kind_of(indexed_string string, bool all_together) {
    return all_together ? LONG_KIND
                        : (size_t)(string.length > LONGEST_TINY) + (string.length > LONGEST_SHORT);
}

// The strings of one kind, and the groups that they are dealt into.
typedef struct {
    size_t count, shortest;
    size_t first_group, groups, dealt;
} string_kind;

string_index *string_index_new(const indexed_string *strings, size_t count, cpu_isa isa) {
    string_index *self = memory_new(1, sizeof *self);
    const bool has_shuffles = HAVE_SIMD_KERNELS && isa != ISA_SCALAR;
    const bool all_together = has_shuffles && count <= MOST_NIBBLE_STRINGS;
    string_kind kinds[KINDS] = {0};
    bool folds = false;
    for (size_t index = 0; index < count; index++) {
        string_kind *kind = &kinds[kind_of(strings[index], all_together)];
        const size_t length = strings[index].length;
        kind->shortest = kind->count++ ? min_size(kind->shortest, length) : length;
        folds |= strings[index].caseless;
    }
    for (size_t number = 0; number < KINDS; number++) {
        string_kind *kind = &kinds[number];
        const size_t passes = (kind->count + MOST_NIBBLE_STRINGS - 1) / MOST_NIBBLE_STRINGS;
        const size_t most_short = MOST_SHORT_GROUPS / (kind->shortest > LONGEST_DENSELY_SAMPLED ? 2U : 1U);
        const bool by_nibbles = has_shuffles && passes <= (number == SHORT_KIND ? most_short : 1);
        kind->first_group = self->group_count;
        kind->groups = by_nibbles ? passes : min_size(passes, 1);
        for (size_t group = 0; group < kind->groups; group++) {
            self->groups[self->group_count++] = group_new(kind->shortest, kind->count, folds, by_nibbles);
        }
    }
    for (size_t index = 0; index < count; index++) {
        string_kind *kind = &kinds[kind_of(strings[index], all_together)];
        const size_t group = kind->groups > 1 ? kind->dealt++ * kind->groups / kind->count : 0;
        if (!group_add(&self->groups[kind->first_group + group], strings[index])) {
            string_index_free(self);
            return NULL;
        }
    }
    return self;
}

void string_index_free(string_index *self) {
    for (size_t number = 0; self && number < self->group_count; number++) {
        free(self->groups[number].entries);
    }
    free(self);
}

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
            stride > 1 && (size_t)__builtin_popcountll(likely.samples) * 4 * stride > reach;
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
