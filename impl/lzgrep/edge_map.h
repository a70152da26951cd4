// The edges of a large, sparse trie. Node 0 is the root, so it also stands for no edge. A zeroed map is
// empty.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct edge_slot {
        uint32_t key, child;
    } * slots;
    uint32_t count, bits;
} edge_map;

enum { EDGE_MAP_MOST_NODES = 1 << 23 };

static inline struct edge_slot *edge_slot_of(const edge_map *self, uint32_t key) {
    uint32_t index = key * UINT32_C(0x9E3779B1) >> (32 - self->bits);
    while (self->slots[index].child && self->slots[index].key != key) {
        index = (index + 1) & ((1U << self->bits) - 1);
    }
    return &self->slots[index];
}

static inline uint32_t edge_child(const edge_map *self, uint32_t node, uint8_t byte) {
    return self->slots ? edge_slot_of(self, node << 8 | byte)->child : 0;
}

// Returns the child, which is new if its number is self->count.
uint32_t edge_add(edge_map *self, uint32_t node, uint8_t byte);
