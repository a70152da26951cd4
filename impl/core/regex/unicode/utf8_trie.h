// A character class as byte classes (thesis 3.2): the trie of its members' encodings.
#pragma once

#include "core/regex/byte_set.h"
#include "core/regex/tree.h"

typedef struct {
    const struct utf8_branch *branches; // disjoint, and ordered by their lowest byte
    size_t count;
} utf8_level;

// Bytes that allow the same continuations share a branch.
typedef struct utf8_branch {
    byte_set bytes;
    utf8_level next; // empty after a character's last byte
} utf8_branch;

typedef struct {
    utf8_level by_length[4]; // [n] spells the members of n + 1 bytes
} utf8_trie;

// Without `unicode` the members are bytes, and all stand in by_length[0].
utf8_trie utf8_trie_new(arena *owner, char_set set, bool unicode);
// The branches in `level` and below it.
size_t utf8_level_size(utf8_level level);
