// Reads a file of patterns, one a line, however it was saved.
#pragma once

#include "core/base/buffer.h"
#include "search/options.h"

// Appends the patterns in UTF-8, each with an LF after it. A byte-order mark is obeyed and CRLF ends a line,
// as in a text. options->encoding applies if the file is not UTF-8 already. NULL is standard input.
bool read_pattern_file(const char *path, const search_options *options, buffer *patterns, cz_error *error);
