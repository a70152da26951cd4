// What a regex allows just before and after its key. Testing that is far cheaper than trying the regex, and
// rules out most places where a short key stands, such as the 147 of 199.147.120.21.
#pragma once

#include "core/regex/node.h"

enum { MOST_NEIGHBOURS = 4 };

// The ASCII bytes that may stand at each distance from the key, nearest first.
typedef struct {
    uint64_t allowed[MOST_NEIGHBOURS][2];
    size_t count;
} neighbour_side;

typedef struct {
    neighbour_side before, after;
} key_neighbours;

// Of the key that children [first, first + count) of a sequence spell.
key_neighbours neighbours_of(const regex_node *sequence, size_t first, size_t count);

// Widens `self` to what either allows.
void neighbours_add(key_neighbours *self, const key_neighbours *other);

// Whether a match may have the key at text[start, end). A byte beyond ASCII ends the test on its side, since
// the next character's place is then unknown.
bool neighbours_allow(const key_neighbours *self, const uint8_t *text, size_t length, size_t start,
                      size_t end);
