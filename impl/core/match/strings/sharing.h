// Regexes that share a key, such as the addresses of one subnet. Trying each at every place where the key
// stands would take as long as their number, so they are tried as one.
#pragma once

#include "core/match/strings/keys.h"

enum { FEWEST_SHARERS = 16, OPENINGS = 1 << 16 };

// The child at which a sequence's first characters begin, after an assertion if it has one.
static inline size_t first_of_opening(const regex_node *sequence) {
    return sequence->children[0]->kind == NODE_ASSERTION;
}

// A hash below OPENINGS of the tree's first few characters, or 0 if it does not begin with so many.
size_t opening_of(const regex_node *tree);

// Replaces each key that so many regexes have by one for their alternation.
void merge_shared_keys(key_set *set);
