#include "core/base/bitmap.h"

// Of COUNTED_AT_ONCE words. Adders leave a third as many words to count.
enum { COUNTED_AT_ONCE = 14 };
static inline uint64_t count_many_bits(const uint64_t *words) {
    typedef uint64_t pair __attribute__((vector_size(16), aligned(8), may_alias));
    const pair *pairs = (const pair *)words;
    pair ones = pairs[0], twos = {0}, fours = {0};
#pragma GCC unroll 3
    for (size_t at = 1; at < COUNTED_AT_ONCE / 2; at += 2) {
        const pair either = ones ^ pairs[at], carry = (ones & pairs[at]) | (either & pairs[at + 1]);
        ones = either ^ pairs[at + 1];
        fours |= twos & carry;
        twos ^= carry;
    }
    return count_bits(ones[0]) + count_bits(ones[1]) + 2 * (count_bits(twos[0]) + count_bits(twos[1])) +
           (RARELY(fours[0] | fours[1]) ? 4 * (count_bits(fours[0]) + count_bits(fours[1])) : 0);
}

uint64_t bitmap_count(const uint64_t *bitmap, size_t begin, size_t end) {
    uint64_t count = 0;
    for (size_t at = begin; at < end; at = (at | 63) + 1) {
        for (; at % 64 == 0 && end - at > 64 * COUNTED_AT_ONCE; at += 64 * COUNTED_AT_ONCE) {
            count += count_many_bits(bitmap + at / 64);
        }
        const uint64_t rest = bitmap[at >> 6] >> (at & 63);
        count += count_bits(end - at < 64 ? low_bits(rest, end - at) : rest);
    }
    return count;
}
