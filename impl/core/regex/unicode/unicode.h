// Unicode properties and simple case folding (UTS #18, level 1). The sets may hold LF and surrogates.
#pragma once

#include "core/regex/char_set.h"

// Such as "15.0.0".
const char *unicode_version(void);

// Whose definitions hold, where they differ: those of UTS #18, of Perl, or of glibc's UTF-8 locales.
typedef enum { UNICODE_STANDARD, UNICODE_PERL, UNICODE_LIBC } unicode_flavor;

// Looks up the text between the braces of \p{...}. The property is the complement of `*set` if `*negated`.
bool unicode_property(const char *text, size_t length, unicode_flavor flavor, char_set *set, bool *negated);
// Looks up the name in [:name:], which must be spelled exactly.
bool unicode_posix_class(const char *text, size_t length, unicode_flavor flavor, char_set *set);

char_set unicode_word(unicode_flavor flavor);
char_set unicode_digit(void);
char_set unicode_space(unicode_flavor flavor);
char_set unicode_blank(void);

// Adds each character that folds as a member does, or for glibc has the same capital. With `ascii_only`, only
// ASCII letters have a case.
char_set unicode_close_over_case(arena *owner, char_set set, unicode_flavor flavor, bool ascii_only);

// The columns that a terminal gives to a printable character: 0, 1 or 2.
uint32_t unicode_width(uint32_t character);
