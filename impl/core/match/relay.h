// A matcher that begins with one that is quick to make, and passes to one that searches faster once that
// would have paid for its making. It goes by line_tally.work and not by the clock, so that a search costs the
// same instructions every time.
#pragma once

#include "core/match/text_matcher.h"

typedef struct {
    const text_matcher *kind;
    uint64_t price, work_a_byte; // of making it and of its search, in the first one's work
    const regex *pattern;
    bool invert;
    cpu_isa isa;
} relay_successor;

// Takes `first`, which reads text and counts its work. Borrows the pattern.
line_matcher *relay_new(line_matcher *first, relay_successor successor);
