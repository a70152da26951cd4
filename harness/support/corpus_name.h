// The names of corpora, which may end in a size.
#pragma once

#include "harness/support/text.h"

// The name without its ":SIZE".
const char *corpus_stem(arena *owner, const char *name);
// Whether `name` is among `names`, with or without its size.
bool corpus_is_named(const char *name, const string_list *names);
