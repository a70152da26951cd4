#include "core/bitstream/vector_avx2.h"
#include "core/match/strings/nibbles.h"

uint32_t nibbles_next_avx2(const nibble_filter *filter, const uint8_t *text, size_t *position, size_t end) {
    lanes low[NIBBLE_PLACES], high[NIBBLE_PLACES];
#pragma GCC unroll 4
    for (size_t place = 0; place < NIBBLE_PLACES; place++) {
        low[place] = lanes_row(filter->low[place]);
        high[place] = lanes_row(filter->high[place]);
    }
    size_t at = *position;
    uint32_t candidates = 0;
    for (; at < end; at += NIBBLE_STEP) {
        lanes sets = lanes_all(0xFF);
#pragma GCC unroll 4
        for (size_t place = 0; place < NIBBLE_PLACES; place++) {
            const lanes here = lanes_load(text + at + place);
            sets &= lanes_look_up(low[place], here & 15) &
                    lanes_look_up(high[place], (lanes)((vector)here >> 4) & 15);
        }
        if ((candidates = ~lanes_equal(sets, lanes_all(0)))) {
            break;
        }
    }
    *position = at;
    return candidates;
}
