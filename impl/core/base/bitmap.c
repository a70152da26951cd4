#include "core/base/bitmap.h"

#include "core/base/bits.h"

size_t bitmap_next(const uint64_t *bitmap, size_t begin, size_t end) {
    for (size_t at = begin; at < end; at = (at | 63) + 1) {
        const uint64_t rest = bitmap[at >> 6] >> (at & 63);
        if (rest) {
            return min_size(at + lowest_bit(rest), end);
        }
    }
    return end;
}

size_t bitmap_after_last(const uint64_t *bitmap, size_t begin, size_t end) {
    for (size_t at = end; at > begin; at = (at - 1) & ~(size_t)63) {
        const uint64_t rest = bitmap[(at - 1) >> 6] << (-at & 63);
        if (rest) {
            return max_size(at - 63 + highest_bit(rest), begin);
        }
    }
    return begin;
}

uint64_t bitmap_count(const uint64_t *bitmap, size_t begin, size_t end) {
    uint64_t count = 0;
    for (size_t at = begin; at < end; at = (at | 63) + 1) {
        const uint64_t rest = bitmap[at >> 6] >> (at & 63);
        if (rest) {
            count += (uint64_t)__builtin_popcountll(end - at < 64 ? low_bits(rest, end - at) : rest);
        }
    }
    return count;
}
