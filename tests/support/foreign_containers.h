// The formats that only the shared text path reads, and that czpack does not write.
#pragma once

#include "tests/support/containers.h"

// Returns false for any other format.
bool foreign_container_new(random_source *source, format_kind format, const uint8_t *text, size_t length,
                           buffer *file);
// The suffix without which a format is not recognised, or NULL.
const char *needed_suffix(format_kind format);
