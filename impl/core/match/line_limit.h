#pragma once

#include "core/base/error.h"

// A line that must be held in memory may have this many bytes. Longer ones can be counted, and passed over.
enum { LONGEST_HELD_LINE = 1 << 30 };

static inline bool line_can_be_held(uint64_t length, cz_error *error) {
    return length <= LONGEST_HELD_LINE ||
           error_set(error, ERROR_UNSUPPORTED,
                     "a line of over 1 GiB cannot be printed, or given to PCRE2 or the lazy DFA");
}
