// GNU grep's colours, as the escape sequences that start them. An empty one is no colour.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { COLOR_SIZE = 64 }; // of the parameters

typedef struct {
    size_t length;
    char text[COLOR_SIZE + 8];
} color;

typedef struct {
    color selected_match, context_match, selected_line, context_line;
    color name, number, offset, separator;
    color end;     // of any of them
    bool reversed; // -v swaps the two line colours
} color_scheme;

// The defaults, changed by the values of GREP_COLOR and GREP_COLORS; either may be NULL. As in GNU grep, the
// first malformed part of a value ends it.
color_scheme colors_new(const char *match_color, const char *colors);
