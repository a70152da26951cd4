#include "core/regex/char_set.h"

#include <stdlib.h>
#include <string.h>

static uint32_t lesser(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t greater(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

// Appends a range that starts no earlier than those before it. Returns the new count.
static size_t append(char_range *ranges, size_t count, char_range range) {
    if (count && range.first <= ranges[count - 1].last + 1) {
        ranges[count - 1].last = greater(ranges[count - 1].last, range.last);
        return count;
    }
    ranges[count] = range;
    return count + 1;
}

size_t char_set_seek(char_set set, uint32_t character) {
    size_t low = 0, high = set.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (set.ranges[middle].last < character) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool char_set_has(char_set set, uint32_t character) {
    const size_t index = char_set_seek(set, character);
    return index < set.count && set.ranges[index].first <= character;
}

bool char_set_equal(char_set a, char_set b) {
    return a.count == b.count && (a.count == 0 || a.ranges == b.ranges ||
                                  memcmp(a.ranges, b.ranges, a.count * sizeof *a.ranges) == 0);
}

bool char_set_within(char_set a, char_set b) {
    for (size_t index = 0; index < a.count; index++) {
        const size_t cover = char_set_seek(b, a.ranges[index].last);
        if (cover == b.count || b.ranges[cover].first > a.ranges[index].first) {
            return false;
        }
    }
    return true;
}

uint32_t char_set_size(char_set set) {
    uint32_t size = 0;
    for (size_t index = 0; index < set.count; index++) {
        size += set.ranges[index].last - set.ranges[index].first + 1;
    }
    return size;
}

char_set char_set_universe(bool unicode) {
    static const char_range scalars[] = {{0, '\n' - 1}, {'\n' + 1, 0xD7FF}, {0xE000, 0x10FFFF}};
    static const char_range bytes[] = {{0, '\n' - 1}, {'\n' + 1, 0xFF}};
    return unicode ? (char_set){scalars, COUNT_OF(scalars)} : (char_set){bytes, COUNT_OF(bytes)};
}

char_set char_set_range(arena *owner, uint32_t first, uint32_t last) {
    const char_range range = {first, last};
    return (char_set){arena_copy(owner, &range, 1, sizeof range), first <= last};
}

char_set char_set_union(arena *owner, char_set a, char_set b) {
    char_range *ranges = arena_new(owner, a.count + b.count, sizeof *ranges);
    size_t count = 0;
    for (size_t in_a = 0, in_b = 0; in_a < a.count || in_b < b.count;) {
        const bool from_a =
            in_b == b.count || (in_a < a.count && a.ranges[in_a].first < b.ranges[in_b].first);
        count = append(ranges, count, from_a ? a.ranges[in_a++] : b.ranges[in_b++]);
    }
    return (char_set){ranges, count};
}

char_set char_set_intersection(arena *owner, char_set a, char_set b) {
    char_range *ranges = arena_new(owner, a.count + b.count, sizeof *ranges);
    size_t count = 0;
    for (size_t in_a = 0, in_b = 0; in_a < a.count && in_b < b.count;) {
        const char_range common = {greater(a.ranges[in_a].first, b.ranges[in_b].first),
                                   lesser(a.ranges[in_a].last, b.ranges[in_b].last)};
        if (common.first <= common.last) {
            ranges[count++] = common;
        }
        if (a.ranges[in_a].last == common.last) {
            in_a++;
        } else {
            in_b++;
        }
    }
    return (char_set){ranges, count};
}

char_set char_set_difference(arena *owner, char_set a, char_set b) {
    char_range *ranges = arena_new(owner, a.count + b.count, sizeof *ranges);
    size_t count = 0;
    for (size_t in_a = 0; in_a < a.count; in_a++) {
        char_range rest = a.ranges[in_a];
        for (size_t in_b = char_set_seek(b, rest.first); in_b < b.count && b.ranges[in_b].first <= rest.last;
             in_b++) {
            if (b.ranges[in_b].first > rest.first) {
                ranges[count++] = (char_range){rest.first, b.ranges[in_b].first - 1};
            }
            rest.first = b.ranges[in_b].last + 1;
        }
        if (rest.first <= rest.last) {
            ranges[count++] = rest;
        }
    }
    return (char_set){ranges, count};
}

static int compare_ranges(const void *left, const void *right) {
    const char_range *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

static void normalise(char_set_builder *builder) {
    if (builder->count < 2) {
        return;
    }
    qsort(builder->ranges, builder->count, sizeof *builder->ranges, compare_ranges);
    size_t count = 0;
    for (size_t index = 0; index < builder->count; index++) {
        count = append(builder->ranges, count, builder->ranges[index]);
    }
    builder->count = count;
}

void char_set_add_range(char_set_builder *builder, uint32_t first, uint32_t last) {
    if (builder->count == builder->capacity) {
        // Merging before growing keeps the storage in proportion to the set, however often a range is added.
        normalise(builder);
        builder->ranges =
            memory_grow(builder->ranges, &builder->capacity, 2 * builder->count + 1, sizeof *builder->ranges);
    }
    builder->ranges[builder->count++] = (char_range){first, last};
}

void char_set_add(char_set_builder *builder, char_set set) {
    builder->ranges = memory_grow(builder->ranges, &builder->capacity, set.count, sizeof *builder->ranges);
    for (size_t index = 0; index < set.count; index++) {
        char_set_add_range(builder, set.ranges[index].first, set.ranges[index].last);
    }
}

char_set char_set_build(arena *owner, char_set_builder *builder) {
    normalise(builder);
    const char_set set = {arena_copy(owner, builder->ranges, builder->count, sizeof *builder->ranges),
                          builder->count};
    free(builder->ranges);
    *builder = (char_set_builder){0};
    return set;
}
