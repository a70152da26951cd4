// The corpora that a run searches.
#pragma once

#include "harness/corpus/corpus.h"
#include "harness/plan/plan.h"

typedef struct {
    corpus *items;
    size_t count;
    string_list notes; // for the reader of the report
} corpus_list;

// Obtains the requested corpora, or else the suite's, and the prefixes of them that its cells need.
bool texts_obtain(workspace *space, const string_list *requests, const plan *suite, corpus_list *corpora,
                  cz_error *error);
