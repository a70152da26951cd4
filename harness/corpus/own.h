// The text of a user's own corpus: a file in any form that czgrep reads, or a directory of them.
#pragma once

#include "harness/corpus/corpus.h"

// Sets the corpus's `path` and `given`. Whatever is not plain UTF-8 is unpacked into the cache, where the
// files of a directory are joined in byte order of their paths. Text beyond `limit` bytes may be left out; 0
// wants all.
bool own_corpus_obtain(workspace *space, const char *path, uint64_t limit, corpus *self, cz_error *error);
