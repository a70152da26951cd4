// The characters of a corpus that czgrep and the oracle classify differently, because they follow different
// versions of Unicode.
#pragma once

#include "core/regex/char_set.h"
#include "harness/measure/trial.h"

// The names of the Unicode properties on which the meaning of `text`, a pattern, depends.
string_list disputed_properties(arena *owner, const char *text);

// Finds the characters of the trial's corpus to which the two give different values of those properties.
// There is none if the oracle has czgrep's version of Unicode, or knows no Unicode.
bool disputed_characters(const bench *setting, const trial *subject, const string_list *properties,
                         char_set *found, cz_error *error);

// Copies to `out` the lines of the corpus that hold one of `characters`, and counts them.
bool disputed_lines(const corpus *text, char_set characters, FILE *out, uint64_t *count, cz_error *error);
