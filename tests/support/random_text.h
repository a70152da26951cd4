// Random texts fitted to a pattern: many lines match, or miss by one edit. They hold invalid and cut UTF-8,
// NUL, CR, CRLF and empty lines, and repeat themselves so that a compressor finds matches, overlapping ones
// included. Some start with a byte-order mark, and some lack the last LF.
#pragma once

#include "tests/support/random_pattern.h"

typedef struct {
    uint8_t *bytes; // never NULL; release with free()
    size_t length;
} random_text;

// Exactly `length` bytes. With `long_lines`, a few lines take up to half of the text each.
random_text random_text_new(random_source *source, const random_pattern *pattern, size_t length,
                            bool long_lines);
