// czgrep's extended syntax, written so that ripgrep gives it the same meaning. This works on the pattern's
// text and not on czgrep's parse of it, so that the oracle stays independent.
#pragma once

#include "harness/support/text.h"

typedef struct {
    bool crlf;         // `$` must also match before a CR at the end
    bool bytes;        // named classes are ASCII
    bool looks_around; // ripgrep may hand the pattern to PCRE2
} respelling;

// What needs no change is left as it is.
const char *respell_for_ripgrep(arena *owner, const char *pattern, respelling how);
