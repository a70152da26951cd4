// The keys of a list of alternatives: plain strings, of which every match of an alternative holds one.
#pragma once

#include "core/match/strings/index.h"
#include "core/match/strings/neighbours.h"

// An alternative that is more than its keys.
typedef struct {
    const regex_node *tree;
    uint64_t reach; // the most bytes that a match has before its key
    key_neighbours neighbours;
    size_t members;             // more than 1 if it stands for several that share a key
    const key_neighbours *each; // of those members, unless they are many; otherwise NULL
} keyed_regex;

// A key with id 0 is a whole alternative. Any other belongs to regexes[id - 1].
typedef struct {
    indexed_string *keys;
    size_t key_count, key_capacity;
    keyed_regex *regexes;
    size_t regex_count, regex_capacity;
    node_list keyless;
    size_t longest; // of the keys
    bool
        lacks_rare_forms; // k and s without case stand only for ASCII, not for the Kelvin sign and the long s
    arena memory;
} key_set;

key_set keys_of(const regex *pattern, const regex_node *const *alternatives, size_t count,
                bool with_rare_forms);
// Returns its id.
uint32_t key_set_add_regex(key_set *self, keyed_regex added);
void keys_release(key_set *self);

// Whether the text has a Kelvin sign or a long s.
bool has_rare_forms(const uint8_t *text, size_t length);
