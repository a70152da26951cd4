// Patterns that are a list of alternatives.
#pragma once

#include "core/regex/queries.h"

// Beyond this many, another matcher is faster than bit streams.
enum { MOST_BITSTREAM_ALTERNATIVES = 64 };
// Up to this many, bit streams are still tried where that other matcher is slow.
enum { MOST_REGEXES_ON_TRIAL = 2000 };

size_t count_alternatives(const regex_node *tree);
// The long list of alternatives that the pattern is, perhaps under -w or -x, or else NULL.
const regex_node *long_alternation(const regex *pattern);
// Whether `list` is alternatives that come to a few plain strings each, none empty. If `*caseless`, the
// strings are in lower case and stand for ASCII letters in either.
bool strings_of_list(arena *owner, const regex *pattern, const regex_node *list, string_set *strings,
                     bool *caseless);
