// The table of matchers that read the text itself.
#pragma once

#include "core/match/text_matcher.h"

// Returns NULL past the end of the table.
const char *text_matcher_name(size_t index);
// `name` is from the table, or NULL for the matcher that suits the pattern.
line_matcher *text_matcher_new(const char *name, const regex *pattern, bool invert, cpu_isa isa,
                               cz_error *error);
