// Numbers distinct items of one size from 0, in order of first appearance. Items are compared as bytes, so
// they must have no padding. Start from {.item_size = ...}.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t item_size;
    void *items; // moves as it grows
    uint32_t count;
    size_t capacity;
    uint32_t *slots; // open addressing; an item's number plus 1, or 0
    size_t slot_count;
} intern_table;

// `item` must not point into the table.
uint32_t intern(intern_table *table, const void *item);
// Leaves the table empty and usable.
void intern_free(intern_table *table);
