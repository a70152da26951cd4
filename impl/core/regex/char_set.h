// An immutable set of characters: Unicode scalar values, or byte values under --no-unicode.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/memory.h"

typedef struct {
    uint32_t first, last;
} char_range;

typedef struct {
    const char_range *ranges; // ascending; they neither overlap nor touch
    size_t count;
} char_set;

bool char_set_has(char_set set, uint32_t character);
bool char_set_equal(char_set a, char_set b);
char_set char_set_range(arena *owner, uint32_t first, uint32_t last);
char_set char_set_union(arena *owner, char_set a, char_set b);
char_set char_set_intersection(arena *owner, char_set a, char_set b);
char_set char_set_difference(arena *owner, char_set a, char_set b);
