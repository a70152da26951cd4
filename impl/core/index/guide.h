// Leads the LZ4 reader through a file, past the blocks that their summaries rule out.
#pragma once

#include "core/index/plan.h"

typedef struct {
    index_query *query; // NULL if every block must be read
    plan_needs needs;
    bool reads_tables; // even if nothing can be skipped, to say which blocks are aligned
} guide_rules;

typedef struct {
    uint64_t used, refused;
} summary_counts;

// `counts` must outlive the guide. It skips nothing before guide_decide, which leaves time to see what the
// text is.
lz4_guide *guide_new(const guide_rules *rules, summary_counts *counts);
void guide_decide(lz4_guide *guide, bool may_skip);
void guide_free(lz4_guide *guide);
// Whether, to judge by the frame that it has reached, it leaves less of `from` than is worth a second thread.
bool guide_expects_little(const lz4_guide *guide, const input *from);

typedef struct {
    bool skips_most;
    double ratio; // compressed bytes for each byte of text in the first frame; 0 without a summary
} guide_preview;

// Reads as many summaries as it takes to tell what such a guide would do. It consumes nothing.
guide_preview guide_look_ahead(const guide_rules *rules, const input *from);
