// A large set of characters as bits, indexed by the payload bits of their encodings. On the text itself,
// looking up the few characters that need it is far quicker than the hundreds of streams of the set's trie.
#pragma once

#include "core/base/bits.h"
#include "core/regex/char_set.h"

enum { CHAR_BITMAP_END = 0x20000 };

// Each length has its own bits, so that an overlong form finds none set.
typedef struct {
    char_set set; // for the characters from CHAR_BITMAP_END on
    uint64_t two[0x800 / 64], three[0x10000 / 64], four[CHAR_BITMAP_END / 64];
} char_bitmap;

// Borrows the set. Release the result with free().
char_bitmap *char_bitmap_new(char_set set);

// `bytes` has a lead byte for `length`, and then continuation bytes. It reads four bytes.
ALWAYS_INLINE uint64_t char_bitmap_has(const char_bitmap *self, const uint8_t *bytes, uint32_t length) {
    const uint32_t all = load32(bytes), second = all >> 8 & 0x3F;
    if (length == 2) {
        return self->two[all & 0x1F] >> second & 1;
    }
    if (length == 3) {
        return self->three[(all & 0x0F) << 6 | second] >> (all >> 16 & 0x3F) & 1;
    }
    const uint32_t word = (all & 0x07) << 12 | second << 6 | (all >> 16 & 0x3F), bit = all >> 24 & 0x3F;
    return word < CHAR_BITMAP_END / 64 ? self->four[word] >> bit & 1
                                       : char_set_has(self->set, word << 6 | bit);
}
