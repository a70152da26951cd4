// The strings that are searched for. Every algorithm aligns them at their ends (the paper's Figure 9), slides
// a window no longer than the shortest, and checks a window that it cannot rule out against whole strings.
#pragma once

#include "core/base/error.h"
#include "core/regex/queries.h"
#include "lzgrep/edge_map.h"

typedef struct {
    string_set set; // with `fold` applied
    size_t written; // the patterns as the user gave them, before case is multiplied out
    size_t shortest, longest, total;
    uint8_t fold[256]; // the identity, or ASCII to lower case
    bool folds;
    edge_map reversed;   // the trie of the reversed strings, when there are several
    bool *starts_string; // for each of its nodes
    arena memory;
} search_strings;

// Any pattern but plain strings that are not empty is ERROR_UNSUPPORTED. Release it in either case.
bool strings_init(search_strings *self, const regex *pattern, bool ignore_case, cz_error *error);
void strings_release(search_strings *self);

// Whether a string ends just before `end`, within the `available` bytes before it.
bool strings_end_at(const search_strings *self, const uint8_t *end, size_t available);

static inline const uint8_t *string_window(const byte_string *string, size_t window) {
    return string->bytes + string->length - window;
}
