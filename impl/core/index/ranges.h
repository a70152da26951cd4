// A file's index answers a query with the ranges of the text that must be read.
#pragma once

#include "core/format/access.h"
#include "core/index/plan.h"

typedef struct {
    index_query *query; // NULL if every block must be read
    plan_needs needs;
    bool counts_summaries; // even where they are of no use
} index_rules;

typedef struct {
    uint64_t used, refused;
} summary_counts;

typedef struct text_index text_index;

// The summaries that a regular LZ4 file may have, from where the input is. They are read when they are
// needed.
text_index *index_open(const input *from, const index_rules *rules);
void index_free(text_index *self);

// They last as long as the index. With `tells_alignment`, summaries are read even if nothing can be skipped.
text_ranges *index_ranges(text_index *self, bool tells_alignment);
// Before the first range: whether, to judge by the first frame, less is left than is worth a second thread.
bool index_leaves_little(text_index *self);
// Of the ranges so far.
summary_counts index_counts(const text_index *self);

typedef struct {
    bool skips_most;
    double ratio; // compressed bytes for each byte of text in the first frame; 0 without a summary
} index_preview;

// Reads as many summaries as it takes to tell what the ranges would be.
index_preview index_look_ahead(const text_index *self);
