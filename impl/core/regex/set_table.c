#include "core/regex/set_table.h"

#include <stdlib.h>

// The slot that holds `set`, or the free one where it belongs.
static size_t *slot_of(const set_table *table, char_set set) {
    uint64_t hash = 0;
    for (size_t index = 0; index < set.count; index++) {
        hash ^= (uint64_t)set.ranges[index].first << 21 | set.ranges[index].last;
        hash *= UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    for (;; hash++) {
        size_t *slot = &table->slots[hash & (table->slot_count - 1)];
        if (*slot == 0 || char_set_equal(table->sets[*slot - 1], set)) {
            return slot;
        }
    }
}

size_t set_table_find(const set_table *table, char_set set) {
    const size_t entry = table->count ? *slot_of(table, set) : 0;
    return entry ? entry - 1 : table->count;
}

size_t set_table_add(set_table *table, char_set set) {
    const size_t found = set_table_find(table, set);
    if (found < table->count) {
        return found;
    }
    if (2 * table->count >= table->slot_count) {
        free(table->slots);
        table->slot_count = table->slot_count ? 2 * table->slot_count : 32;
        table->slots = memory_new(table->slot_count, sizeof *table->slots);
        for (size_t index = 0; index < table->count; index++) {
            *slot_of(table, table->sets[index]) = index + 1;
        }
    }
    table->sets = memory_grow(table->sets, &table->capacity, table->count + 1, sizeof *table->sets);
    table->sets[table->count++] = set;
    *slot_of(table, set) = table->count;
    return found;
}

void set_table_free(set_table *table) {
    free(table->sets);
    free(table->slots);
    *table = (set_table){0};
}
