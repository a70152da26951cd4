// Makes a line finder of a search for plain strings. A long line is searched in overlapping pieces.
#pragma once

#include "core/match/line_finder.h"

typedef struct string_finder string_finder;

struct string_finder {
    line_finder base;
    // A position in the first line of text[0, length) that has a string, or `length`.
    size_t (*find)(const string_finder *self, const uint8_t *text, size_t length);
    void (*free)(string_finder *self);
    size_t longest; // of the strings
};

line_finder string_finder_base(const char *name, bool invert, cpu_isa isa);
