// Text files as editors save them.
#pragma once

#include "harness/support/text.h"

// The text of `bytes` as UTF-8 without a mark, ended by NUL. It takes UTF-8, with or without a byte-order
// mark, and UTF-16 with one. For anything else it returns NULL, and the error names the cause.
const char *text_to_utf8(arena *owner, const char *bytes, size_t length, cz_error *error);
