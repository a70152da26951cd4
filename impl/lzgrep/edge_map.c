#include "lzgrep/edge_map.h"

#include <stdlib.h>

#include "core/base/memory.h"

uint32_t edge_add(edge_map *self, uint32_t node, uint8_t byte) {
    if (2 * self->count + 1 >= 1U << self->bits) {
        edge_map larger = {.count = self->count, .bits = self->bits ? self->bits + 1 : 8};
        larger.slots = memory_new((size_t)1 << larger.bits, sizeof *larger.slots);
        for (uint32_t index = 0; self->slots && index < 1U << self->bits; index++) {
            if (self->slots[index].child) {
                *edge_slot_of(&larger, self->slots[index].key) = self->slots[index];
            }
        }
        free(self->slots);
        *self = larger;
    }
    struct edge_slot *slot = edge_slot_of(self, node << 8 | byte);
    if (!slot->child) {
        *slot = (struct edge_slot){node << 8 | byte, ++self->count};
    }
    return slot->child;
}
