// Numbers distinct character sets in order of arrival, so that work on a class is done once.
#pragma once

#include "core/regex/char_set.h"

// A zeroed table is empty. It borrows the ranges of its sets.
typedef struct {
    char_set *sets;
    size_t count, capacity;
    size_t *slots; // open addressing: an index into `sets` plus one, or 0
    size_t slot_count;
} set_table;

// The number of the set that equals `set`; table->count when there is none.
size_t set_table_find(const set_table *table, char_set set);
// The same, but a new set is added.
size_t set_table_add(set_table *table, char_set set);
void set_table_free(set_table *table);
