// A filter for a few short windows, 32 positions at a time. The windows are dealt into eight sets, one for
// each bit of a byte. Two shuffles, by the halves of a byte of text, give the sets that can have it at one
// place.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { NIBBLE_PLACES = 4, NIBBLE_STEP = 32 };

typedef struct {
    uint8_t low[NIBBLE_PLACES][16], high[NIBBLE_PLACES][16];
} nibble_filter;

// Moves `*position` by whole steps to the first that has candidates, and returns those as bits; or to `end`
// or past it, and returns 0. The text is padded like a buffer.
uint32_t nibbles_next_avx2(const nibble_filter *filter, const uint8_t *text, size_t *position, size_t end);
