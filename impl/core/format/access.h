// Reading a stream from the middle.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// What a decoder needs to begin in the middle of a stream. Whoever reports one owns its state.
typedef struct {
    uint64_t bit;       // its place in the input
    uint64_t text;      // the bytes of text before it, if the reporter knows them
    bool starts_member; // no text of its member or frame comes before it
    const void *state;  // the format's own
    size_t state_size;
    bool follows_member; // what is there may be padding or a trailer, and no member at all
} access_point;

// Whole lines that are left out, because the pattern matches none of them.
typedef struct {
    uint64_t bytes, lines, blocks;
} text_gap;

#define END_OF_MEMBER UINT64_MAX

// A stretch of one member that is to be read.
typedef struct {
    text_gap gap;       // just before it
    access_point start; // after that gap, if there is one
    uint64_t end;       // an offset in the input, or END_OF_MEMBER
    bool is_aligned;    // it is valid UTF-8, and each literal run and match holds whole characters
} text_range;

// The parts of a text that are to be read, in order.
typedef struct text_ranges {
    // The first from `reached` on, which is where a member starts or the last range has ended.
    text_range (*next)(struct text_ranges *self, const access_point *reached);
} text_ranges;
