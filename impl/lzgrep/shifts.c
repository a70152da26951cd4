#include "lzgrep/shifts.h"

#include <stdlib.h>

#include "core/base/bitmap.h"

enum { LONGEST_WINDOW = 255, MOST_SUFFIX_NODES = 1 << 21 };
// In what an entry remembers: only a suffix of it occurs, as the start of a window.
#define PARTIAL UINT32_C(0x80000000)

// B(i, c) is the least shift that brings an equal byte, or q-gram, under position i, or takes the window past
// it.
static void build_gram_table(shift_tables *self, const search_strings *strings) {
    const bool simple = self->method == BM_SIMPLE;
    const size_t m = self->m, q = simple ? 1 : min_size(m, LONGEST_GRAM), row = simple ? 256 : 1 << GRAM_BITS;
    self->gram_mask = UINT32_MAX >> (32 - 8 * q);
    self->table = memory_new(m + 1, row);
    for (size_t i = q; i <= m; i++) {
        uint8_t *shifts = self->table + i * row;
        for (size_t column = 0; column < row; column++) {
            shifts[column] = (uint8_t)(*(shifts + column - row) + 1);
        }
        for (size_t index = 0; index < strings->set.count; index++) {
            uint32_t gram = 0;
            for (size_t at = i - q; at < i; at++) {
                gram = gram << 8 | string_window(&strings->set.items[index], m)[at];
            }
            shifts[simple ? gram : gram_hash(self, gram)] = 0;
        }
    }
}

// J(i, l) is where the l bytes that end at i occur before, perhaps cut off by the string's start.
static void build_j_table(shift_tables *self) {
    const size_t m = self->m;
    const uint8_t *P = self->string;
    self->table = memory_new(m + 1, m + 1);
    for (size_t l = 0; l <= m; l++) {
        for (size_t i = max_size(l, 1); i <= m; i++) {
            size_t j = l ? previous_occurrence(self, i, l - 1) : i - 1;
            while (l && j >= l && P[j - l] != P[i - l]) {
                j = previous_occurrence(self, j, l - 1);
            }
            self->table[l * (m + 1) + i] = (uint8_t)j;
        }
    }
}

static bool starts_window(const suffix_node *node) {
    return node->depth && bitmap_has(node->whole, node->depth - 1);
}

// Substrings go in by length, so a node's suffix link is there before it, and has a lower number.
static void build_suffix_trie(shift_tables *self, const search_strings *strings) {
    const size_t m = self->m, count = strings->set.count;
    size_t capacity = 0;
    self->nodes = memory_grow(NULL, &capacity, 1, sizeof *self->nodes);
    self->nodes[0] = (suffix_node){0};
    uint32_t *from_start = memory_new(count * (m + 1), sizeof *from_start);
    for (size_t length = 1; length <= m; length++) {
        for (size_t index = 0; index < count; index++) {
            uint32_t *node = from_start + index * (m + 1);
            for (size_t start = 0; start + length <= m; start++) {
                const uint32_t before = self->edges.count, end = (uint32_t)(start + length);
                const uint32_t child = edge_add(&self->edges, node[start],
                                                string_window(&strings->set.items[index], m)[end - 1]);
                if (child > before) {
                    self->nodes = memory_grow(self->nodes, &capacity, child + 1, sizeof *self->nodes);
                    self->nodes[child] = (suffix_node){.link = node[start + 1], .depth = (uint32_t)length};
                }
                bitmap_set(self->nodes[child].whole, end - 1);
                node[start] = child;
            }
        }
    }
    free(from_start);
    for (suffix_node *node = self->nodes + 1; node <= self->nodes + self->edges.count; node++) {
        const suffix_node *link = &self->nodes[node->link];
        memcpy(node->partial, link->partial, sizeof node->partial);
        if (starts_window(link)) {
            bitmap_set(node->partial, link->depth - 1);
        }
    }
}

void shifts_init(shift_tables *self, direct_method method, const search_strings *strings) {
    *self = (shift_tables){.method = method, .m = min_size(strings->shortest, LONGEST_WINDOW)};
    if (method != BM_BLOCKS) {
        build_gram_table(self, strings);
    } else if (strings->set.count == 1) {
        self->string = string_window(strings->set.items, self->m);
        build_j_table(self);
    } else {
        self->method = BM_BLOCK_SET;
        self->m = min_size(self->m, 64 * POSITION_WORDS);
        while (self->m > 1 && strings->set.count * self->m * (self->m + 1) / 2 > MOST_SUFFIX_NODES) {
            self->m--;
        }
        build_suffix_trie(self, strings);
    }
}

void shifts_release(shift_tables *self) {
    free(self->table);
    free(self->edges.slots);
    free(self->nodes);
}

uint32_t shifts_empty(const shift_tables *self) {
    return self->method == BM_BLOCKS ? (uint32_t)self->m << 8 : 0;
}

uint32_t shifts_extend_blocks(const shift_tables *self, uint32_t known, size_t length, uint8_t byte) {
    if (self->method == BM_BLOCKS) {
        size_t last = known >> 8;
        while (last && (last == self->m || self->string[last] != byte)) {
            last = previous_occurrence(self, last, length);
        }
        return (uint32_t)(last + (self->string[last] == byte)) << 8 | byte;
    }
    uint32_t node = (known & ~PARTIAL) >> 8, child = edge_child(&self->edges, node, byte);
    if (child && !(known & PARTIAL)) {
        return child << 8 | byte;
    }
    while (!starts_window(&self->nodes[child]) && node) {
        node = self->nodes[node].link;
        child = edge_child(&self->edges, node, byte);
    }
    return PARTIAL | (starts_window(&self->nodes[child]) ? child << 8 : 0) | byte;
}

size_t shift_by_suffix_trie(const shift_tables *self, uint32_t known, size_t i) {
    const suffix_node *node = &self->nodes[(known & ~PARTIAL) >> 8];
    const size_t whole = !(known & PARTIAL) ? bitmap_after_last(node->whole, 0, i)
                         : node->depth <= i ? node->depth
                                            : 0;
    return i - (whole ? whole : bitmap_after_last(node->partial, 0, i));
}
