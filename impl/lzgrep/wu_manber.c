// Wu and Manber: shift by a hash of the window's last few bytes.
#include "core/base/bits.h"
#include "core/regex/byte_set.h"
#include "lzgrep/string_matcher.h"

enum { LONGEST_WINDOW = 255, LONGEST_BLOCK = 8, FEWEST_HASH_BITS = 13, MOST_HASH_BITS = 22 };

typedef struct {
    size_t window, block;
    uint64_t mask; // keeps the block's bytes, without their case bit if case is ignored
    uint32_t hash_bits;
    uint8_t shift[];
} tables;

ALWAYS_INLINE size_t hash_of(const tables *self, uint64_t bytes) {
    return (bytes & self->mask) * UINT64_C(0x9E3779B185EBCA87) >> (64 - self->hash_bits);
}

static void *build(const search_strings *strings) {
    const size_t m = min_size(strings->shortest, LONGEST_WINDOW), grams = m * strings->set.count;
    byte_set letters = {0};
    for (size_t index = 0; index < grams; index++) {
        byte_set_add(&letters, string_window(&strings->set.items[index / m], m)[index % m]);
    }
    // The paper's rule is log(2 m r) to the base of the alphabet. Text is far from uniform, so that base is
    // capped, and a block never takes more than half of a long window.
    const size_t base = max_size(2, min_size(byte_set_size(&letters), 8));
    size_t block = 1;
    for (size_t blocks = base;
         blocks < 8 * grams && block < min_size(LONGEST_BLOCK, max_size(min_size(m, 3), m / 2));
         blocks *= base) {
        block++;
    }
    const uint32_t bits =
        (uint32_t)min_size(MOST_HASH_BITS, max_size(FEWEST_HASH_BITS, highest_bit(grams) + 4));
    tables *self = memory_new(1, sizeof *self + ((size_t)1 << bits));
    *self = (tables){m, block,
                     (strings->folds ? UINT64_C(0xDFDFDFDFDFDFDFDF) : UINT64_MAX) >> (64 - 8 * block), bits};
    memset(self->shift, (int)(m - block + 1), (size_t)1 << bits);
    for (size_t end = block; end <= m; end++) {
        for (size_t index = 0; index < strings->set.count; index++) {
            uint64_t bytes = 0;
            memcpy(&bytes, string_window(&strings->set.items[index], m) + end - block, block);
            self->shift[hash_of(self, bytes)] = (uint8_t)(m - end);
        }
    }
    return self;
}

static size_t find(const void *any_tables, const search_strings *strings, const uint8_t *text,
                   size_t length) {
    const tables *self = any_tables;
    for (size_t end = self->window; end <= length;) {
        const size_t shift = self->shift[hash_of(self, load64(text + end - self->block))];
        end += shift;
        if (RARELY(shift == 0)) {
            if (strings_end_at(strings, text + end, end)) {
                return end - 1;
            }
            end++;
        }
    }
    return length;
}

const string_algorithm wu_manber = {build, find};
