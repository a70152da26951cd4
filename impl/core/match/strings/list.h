// A pattern as a list of alternatives, perhaps between two assertions as under -w and -x, with an index of
// their keys. Threads share it.
#pragma once

#include "core/match/strings/keys.h"

typedef struct {
    key_set set;
    string_index *index;
} indexed_keys;

typedef struct {
    const regex *pattern;
    cpu_isa isa;
    const regex_node *before, *after; // the assertions; each may be NULL
    const regex_node *const *alternatives;
    size_t count;
    indexed_keys usual;
    indexed_keys *complete; // with the rare forms, once a text has had one
} pattern_list;

// Of pattern->lines, as the first four fields. It takes no time.
pattern_list list_outline(const regex *pattern);
// The pattern keeps it. Returns NULL if the pattern is not regular, or its keys are none or too much alike.
pattern_list *list_of(const regex *pattern, cpu_isa isa);
// The keys that can stand in any text, and in this one. Their index is NULL if they are too much alike.
const indexed_keys *list_complete_keys(pattern_list *self);
const indexed_keys *list_keys_for(pattern_list *self, const uint8_t *text, size_t length);

// Whether every alternative is plain strings.
static inline bool list_is_plain(const key_set *set) {
    return !set->regex_count && !set->keyless.count;
}

// Whether the assertions hold around text[start, end), in whole lines.
bool list_edges_hold(const pattern_list *self, const uint8_t *text, size_t length, size_t start, size_t end);
// An alternative, or several, between the assertions.
const regex_node *list_enclose(const pattern_list *self, arena *owner, const regex_node *tree);
