// The matchers that read the text itself.
#pragma once

#include "core/base/cpu.h"
#include "core/match/matcher.h"
#include "core/regex/queries.h"

// `pattern` must outlive the matcher. One that the matcher cannot serve is ERROR_UNSUPPORTED.
typedef line_matcher *text_matcher_factory(const regex *pattern, bool invert, cpu_isa isa, cz_error *error);

text_matcher_factory hyperscan_matcher_new, dfa_matcher_new, pcre2_matcher_new, strings_matcher_new;
// Bit streams if they can serve the pattern, else the lazy DFA, or PCRE2 if it is not regular.
text_matcher_factory exact_matcher_new;

// The long list of alternatives that the pattern is, perhaps under -w or -x, or else NULL. Bit streams pay
// for each in every strip; the matcher of strings hardly pays at all, nor does Hyperscan once it has
// compiled.
const regex_node *long_alternation(const regex *pattern);
// Whether `list` is alternatives that come to a few plain strings each, none empty. If `*caseless`, the
// strings are in lower case and stand for ASCII letters in either.
bool strings_of_list(arena *owner, const regex *pattern, const regex_node *list, string_set *strings,
                     bool *caseless);

// Returns NULL past the end of the list.
const char *text_matcher_name(size_t index);
// `name` is from that list, or NULL for the matcher that suits the pattern.
line_matcher *text_matcher_new(const char *name, const regex *pattern, bool invert, cpu_isa isa,
                               cz_error *error);
