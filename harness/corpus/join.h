// A corpus that is made of others.
#pragma once

#include "harness/support/workspace.h"

// Writes the corpora of the source's "join" to `path`, one after another. With "plant", the next line of that
// file in corpora/ follows each "every" lines of theirs. Up to three blanks in each 4 MiB keep characters
// whole at its edges. `unavailable` is as for corpus_obtain.
bool corpus_join(workspace *space, const json_t *source, const char *path, bool *unavailable,
                 cz_error *error);
