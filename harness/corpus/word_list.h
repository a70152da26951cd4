// Long lists of patterns, made from a corpus's own words, for grep's -f.
#pragma once

#include "harness/corpus/corpus.h"
#include "harness/plan/regexset.h"

// The path of the list in the cache, or NULL. The same text and recipe give the same list on every machine.
const char *word_list_path(workspace *space, const corpus *text, const list_recipe *recipe, cz_error *error);
