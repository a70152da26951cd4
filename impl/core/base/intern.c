#include "core/base/intern.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/base/memory.h"

static uint8_t *item_at(const intern_table *table, uint32_t number) {
    return (uint8_t *)table->items + number * table->item_size;
}

static uint32_t *find_slot(const intern_table *table, const void *item) {
    for (size_t index = XXH3_64bits(item, table->item_size);; index++) {
        uint32_t *slot = &table->slots[index & (table->slot_count - 1)];
        if (!*slot || memcmp(item_at(table, *slot - 1), item, table->item_size) == 0) {
            return slot;
        }
    }
}

uint32_t intern(intern_table *table, const void *item) {
    if (2 * (size_t)table->count >= table->slot_count) {
        free(table->slots);
        table->slot_count = table->slot_count ? 4 * table->slot_count : 64;
        table->slots = memory_new(table->slot_count, sizeof *table->slots);
        for (uint32_t number = 0; number < table->count; number++) {
            *find_slot(table, item_at(table, number)) = number + 1;
        }
    }
    uint32_t *slot = find_slot(table, item);
    if (!*slot) {
        table->items =
            memory_grow(table->items, &table->capacity, (size_t)table->count + 1, table->item_size);
        memcpy(item_at(table, table->count), item, table->item_size);
        *slot = ++table->count;
    }
    return *slot - 1;
}

void intern_free(intern_table *table) {
    free(table->items);
    free(table->slots);
    *table = (intern_table){.item_size = table->item_size};
}
