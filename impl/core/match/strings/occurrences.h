// The matches of a list of plain strings in some lines, leftmost and longest.
#pragma once

#include "core/base/buffer.h"
#include "core/match/strings/list.h"

// One thread's. It starts as zeros.
typedef struct {
    string_visitor visitor;
    const pattern_list *list;
    const uint8_t *text;
    size_t length;
    buffer starts;  // a bitmap
    buffer lengths; // of the longest string at each of those
} list_occurrences;

// The text is padded like a buffer.
bool occurrences_find(list_occurrences *self, const pattern_list *list, const string_index *index,
                      const uint8_t *text, size_t length, cz_error *error);
// The first that starts at or after `from`.
bool occurrences_next(const list_occurrences *self, size_t from, size_t span[2]);
void occurrences_release(list_occurrences *self);
