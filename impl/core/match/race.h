// A matcher that changes its mind. It begins with one that is quick to make. Once that has spent as long as
// another is expected to take to make, it makes the other too, tries it, and goes on with the faster.
#pragma once

#include "core/match/text_matcher.h"

typedef struct {
    const text_matcher *kind;
    uint64_t price; // of making it, in nanoseconds
    const regex *pattern;
    bool invert;
    cpu_isa isa;
} race_rival;

// Takes `first`, which reads text. Borrows the name and the pattern.
line_matcher *race_new(const char *name, line_matcher *first, race_rival rival);
