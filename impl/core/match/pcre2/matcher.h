// PCRE2, one line at a time.
#pragma once

#include "core/match/text_matcher.h"

extern const text_matcher pcre2_text_matcher;

// PCRE2 on only the lines that `sieve` selects. It takes the sieve, which must not invert.
line_matcher *pcre2_matcher_behind(line_matcher *sieve, const regex *pattern, bool invert, cpu_isa isa,
                                   cz_error *error);
