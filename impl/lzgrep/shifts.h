// How far a window may move, given what is known of an LZW block that ends at its position i (from 1).
#pragma once

#include "core/base/bits.h"
#include "lzgrep/strings.h"

typedef enum {
    BM_SIMPLE,    // by the block's last byte: the table B(i, c)
    BM_MULTICHAR, // by a hash of the text's last q bytes
    BM_BLOCKS,    // by the whole block, for one string: the table J(i, l)
    BM_BLOCK_SET, // the same for many strings: the trie of their suffixes
} direct_method;

enum { GRAM_BITS = 10, LONGEST_GRAM = 4, POSITION_WORDS = 2 };

typedef struct {
    uint32_t link, depth;
    // Bit j - 1 is set where the node's string ends at position j of some window; and where a proper suffix
    // of it, j bytes long, starts some window. These are the two parts of the paper's lists.
    uint64_t whole[POSITION_WORDS], partial[POSITION_WORDS];
} suffix_node;

typedef struct {
    direct_method method;
    size_t m; // the window
    uint32_t gram_mask;
    uint8_t *table;        // B, with a row for each i from 0; or J, with a row for each l
    const uint8_t *string; // of BM_BLOCKS
    edge_map edges;
    suffix_node *nodes;
} shift_tables;

// `method` is not BM_BLOCK_SET, which BM_BLOCKS becomes for several strings. Borrows the strings.
void shifts_init(shift_tables *self, direct_method method, const search_strings *strings);
void shifts_release(shift_tables *self);

// What a dictionary entry remembers. Its low 8 bits are always the entry's last byte. Above them are the
// bytes before that one, or last(r), or a node of the trie and a flag. The empty string's is shifts_empty.
uint32_t shifts_empty(const shift_tables *self);
uint32_t shifts_extend_blocks(const shift_tables *self, uint32_t known, size_t length, uint8_t byte);
size_t shift_by_suffix_trie(const shift_tables *self, uint32_t known, size_t i);

ALWAYS_INLINE uint32_t shifts_extend(const shift_tables *self, direct_method method, uint32_t known,
                                     size_t length, uint8_t byte) {
    return method <= BM_MULTICHAR ? known << 8 | byte : shifts_extend_blocks(self, known, length, byte);
}

ALWAYS_INLINE size_t gram_hash(const shift_tables *self, uint32_t gram) {
    return (gram & self->gram_mask) * UINT32_C(0x9E3779B1) >> (32 - GRAM_BITS);
}

ALWAYS_INLINE size_t previous_occurrence(const shift_tables *self, size_t i, size_t length) {
    return self->table[min_size(length, i) * (self->m + 1) + i];
}

// For BM_MULTICHAR `known` must be padded to a whole q-gram. 0 <= i <= m.
ALWAYS_INLINE size_t shift_of(const shift_tables *self, direct_method method, uint32_t known, size_t length,
                              size_t i) {
    if (method == BM_SIMPLE) {
        return (self->table + (known & 0xFF))[i << 8];
    }
    if (method == BM_MULTICHAR) {
        return (self->table + gram_hash(self, known))[i << GRAM_BITS];
    }
    if (method == BM_BLOCK_SET) {
        return shift_by_suffix_trie(self, known, i);
    }
    size_t last = known >> 8;
    while (last > i) {
        last = previous_occurrence(self, last, length);
    }
    return i - last;
}
