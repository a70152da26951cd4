// ICU may follow another version of Unicode than the database from which czgrep was built. A new version adds
// characters, and gives a few old ones other properties. On those, the oracle cannot judge czgrep.
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <unicode/uset.h>

#include "core/regex/char_set.h"

bool same_unicode_as_icu(void);

// The characters that are in exactly one of the two sets. Release the result with uset_close.
USet *differences_from_icu(char_set set, const char *icu_pattern);
// Those that only the later version has; likewise.
USet *characters_of_one_version(void);

// Overwrites each character that the two versions put in different classes of a random pattern. If the
// versions are the same, the text stays as it is.
void remove_disputed_characters(uint8_t *text, size_t length);
