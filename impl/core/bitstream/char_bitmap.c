#include "core/bitstream/char_bitmap.h"

static void fill(uint64_t *bits, char_set set, uint32_t begin, uint32_t end) {
    for (const char_range *range = set.ranges; range < END_OF(set.ranges, set.count); range++) {
        const size_t stop = min_size(range->last + 1, end);
        for (size_t at = max_size(range->first, begin); at < stop; at = (at | 63) + 1) {
            bits[at / 64] |= (stop - at < 64 ? low_bits(UINT64_MAX, stop - at) : UINT64_MAX) << at % 64;
        }
    }
}

char_bitmap *char_bitmap_new(char_set set) {
    char_bitmap *self = memory_new(1, sizeof *self);
    self->set = set;
    fill(self->two, set, 0x80, 0x800);
    fill(self->three, set, 0x800, 0x10000);
    fill(self->four, set, 0x10000, CHAR_BITMAP_END);
    return self;
}
