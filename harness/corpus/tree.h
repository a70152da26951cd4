// A corpus as a directory tree of many small files.
#pragma once

#include "harness/corpus/corpus.h"

// Splits the text at line ends into `files` files of about equal size, or fewer if lines are too few, and
// runs `template` once with the directory as {file}. The tree appears at `path` whole or not at all.
bool tree_make(workspace *space, const corpus *text, uint64_t files, const string_list *template,
               const char *path, cz_error *error);
