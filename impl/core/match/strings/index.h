// Finds any of many plain strings, and is built in time proportional to their number.
//
// Each string has a window. The text is sampled a few bytes at a time, so often that one sample lies within
// any window. A table says where in some window a sample could stand, and a hash table of whole windows then
// gives the strings to compare.
#pragma once

#include "core/regex/queries.h"

typedef struct string_index string_index;

// No string is empty, and they must outlive the index. With `caseless` they are in lower case, and ASCII
// letters match either case. Returns NULL if so many strings look alike that comparing them would be slow.
string_index *string_index_new(string_set strings, bool caseless);
void string_index_free(string_index *self);

// A position within a string found in text[0, length), or `length`. No string ends before that position
// without sharing a line with it. The text is padded like a buffer.
size_t string_index_find(const string_index *self, const uint8_t *text, size_t length);
