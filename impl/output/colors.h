// GNU grep's colours, as SGR parameters. An empty one is no colour.
#pragma once

#include <stdbool.h>

enum { COLOR_SIZE = 64 };

typedef struct {
    char selected_match[COLOR_SIZE], context_match[COLOR_SIZE], selected_line[COLOR_SIZE],
        context_line[COLOR_SIZE];
    char name[COLOR_SIZE], number[COLOR_SIZE], offset[COLOR_SIZE], separator[COLOR_SIZE];
    bool reversed; // -v swaps the two line colours
    bool no_erase; // the terminal lacks Erase in Line
} color_scheme;

// The defaults, changed by the values of GREP_COLOR and GREP_COLORS; either may be NULL. As in GNU grep, the
// first malformed part of a value ends it.
color_scheme colors_new(const char *match_color, const char *colors);
