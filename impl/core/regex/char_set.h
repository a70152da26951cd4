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
// Whether every member of `a` is in `b`.
bool char_set_within(char_set a, char_set b);
uint32_t char_set_size(char_set set);
// The index of the first range that ends at or after `character`; set.count when there is none.
size_t char_set_seek(char_set set, uint32_t character);
// All that a class can hold: every scalar value (or, without `unicode`, every byte) but LF.
char_set char_set_universe(bool unicode);

// Collects ranges in any order. A zeroed builder is empty.
typedef struct {
    char_range *ranges;
    size_t count, capacity;
} char_set_builder;

void char_set_add_range(char_set_builder *builder, uint32_t first, uint32_t last);
void char_set_add(char_set_builder *builder, char_set set);
// Releases the builder's storage and leaves it empty.
char_set char_set_build(arena *owner, char_set_builder *builder);
