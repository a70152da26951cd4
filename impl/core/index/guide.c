#include "core/index/guide.h"

#include <stdlib.h>

#include "core/base/bitmap.h"

// A second thread takes about as long to start, and to touch its memory, as it would save on this much.
enum { LITTLE_TEXT = 3 << 20 };

typedef struct {
    lz4_guide base;
    guide_rules rules;
    summary_counts *counts;
    bool may_skip;
    frame_start start; // of the next frame
    // Of the current frame.
    summary_reader *summary; // made when it is first needed
    bool is_summarised, has_gap;
    block_set skipped;
    size_t next; // block
} summary_guide;

static bool begin_frame(summary_guide *self, const lz4_framer *framer) {
    if (!may_have_summary(framer)) {
        return false;
    }
    const query_sample sample = self->rules.query ? index_query_sample(self->rules.query) : (query_sample){0};
    if (!sample.root && !self->rules.reads_tables) {
        return false;
    }
    self->summary = self->summary ? self->summary : memory_new(1, sizeof *self->summary);
    self->skipped = (block_set){0};
    self->has_gap = false;
    self->next = 0;
    const summary_verdict verdict = summary_open(self->summary, framer);
    const query_term *query = verdict == SUMMARY_SOUND && sample.root && plan_would_pay(self->summary, sample)
                                  ? index_query_root(self->rules.query)
                                  : NULL;
    const bool is_used =
        verdict == SUMMARY_SOUND &&
        (!query || plan_skips(self->summary, query, &self->rules.needs, self->start, &self->skipped));
    self->counts->used += is_used;
    self->counts->refused += !is_used && verdict != SUMMARY_NONE;
    return is_used;
}

static uint64_t offset_of_next(const summary_guide *self) {
    const summary_reader *summary = self->summary;
    return self->next < summary->table.header.blocks
               ? summary->first_block + summary->table.entries[self->next].place
               : summary->end_mark;
}

static bool next_is_skipped(const summary_guide *self) {
    return self->next < self->summary->table.header.blocks && bitmap_has(self->skipped.words, self->next);
}

static const summary_entry *pass_block(summary_guide *self) {
    const summary_entry *entry = &self->summary->table.entries[self->next++];
    self->start = (frame_start){self->start.length + entry->length, entry->flags & BLOCK_ENDS_LINE};
    return entry;
}

static lz4_advice advise(lz4_guide *base, const lz4_framer *framer) {
    summary_guide *self = (summary_guide *)base;
    if (framer->fresh) {
        self->is_summarised = begin_frame(self, framer);
    }
    // The offsets can differ only if the file is changed while it is read.
    self->is_summarised = self->is_summarised && framer->from->offset == offset_of_next(self);
    if (!self->is_summarised) {
        self->start.ends_line = false;
        return (lz4_advice){0};
    }
    lz4_advice advice = {0};
    for (; self->may_skip && next_is_skipped(self); advice.gap.blocks++) {
        const summary_entry *entry = pass_block(self);
        advice.gap.bytes += entry->length;
        advice.gap.lines += entry->lines;
    }
    if (advice.gap.blocks) {
        input_seek(framer->from, offset_of_next(self));
        self->has_gap = true;
    }
    advice.frame_has_gap = self->has_gap;
    if (self->next < self->summary->table.header.blocks) {
        advice.aligned = pass_block(self)->flags & BLOCK_IS_ALIGNED;
        advice.ends_chunk = next_is_skipped(self);
    } else {
        advice.ends_chunk = self->rules.query && self->start.length >= self->rules.needs.opening;
        self->is_summarised = false;
    }
    return advice;
}

lz4_guide *guide_new(const guide_rules *rules, summary_counts *counts) {
    summary_guide *self = memory_new(1, sizeof *self);
    *self = (summary_guide){.base = {advise}, .rules = *rules, .counts = counts, .start.ends_line = true};
    return &self->base;
}

void guide_decide(lz4_guide *guide, bool may_skip) {
    summary_guide *self = (summary_guide *)guide;
    self->may_skip = may_skip;
    if (!may_skip) {
        self->rules.query = NULL;
        self->skipped = (block_set){0};
    }
}

void guide_free(lz4_guide *guide) {
    summary_guide *self = (summary_guide *)guide;
    if (self && self->summary) {
        summary_reader_release(self->summary);
        free(self->summary);
    }
    free(self);
}

// The text of the current frame's blocks that are read, and of them all.
static void measure_frame(const summary_guide *self, uint64_t *read, uint64_t *all) {
    const summary_table *table = &self->summary->table;
    *read = *all = 0;
    for (size_t block = 0; block < table->header.blocks; block++) {
        *read += bitmap_has(self->skipped.words, block) ? 0 : table->entries[block].length;
        *all += table->entries[block].length;
    }
}

bool guide_expects_little(const lz4_guide *guide, const input *from) {
    const summary_guide *self = (const summary_guide *)guide;
    if (!self->is_summarised) {
        return false;
    }
    uint64_t read, all;
    measure_frame(self, &read, &all);
    const double frames =
        (double)from->size / (double)(self->summary->first_page + pages_size(&self->summary->table.header));
    return 2 * read < all && (double)read * frames < LITTLE_TEXT;
}

guide_preview guide_look_ahead(const guide_rules *rules, const input *from) {
    summary_counts counts = {0};
    input copy = *from;
    lz4_framer framer = {.from = &copy, .guide = guide_new(rules, &counts), .skips_data = true};
    summary_guide *self = (summary_guide *)framer.guide;
    guide_preview preview = {0};
    double read = 0, skipped = 0; // shares of the file
    lz4_block block;
    while (from->regular && read < 0.5 && skipped <= 0.5 &&
           lz4_next_block(&framer, &(buffer){0}, &block, &(cz_error){0}) == TASK_OK && self->is_summarised) {
        const summary_reader *summary = self->summary;
        const double size = (double)(summary->end_mark - summary->first_block);
        const double share = (size + summary->table.header.size) / (double)from->size;
        uint64_t text_read, text;
        measure_frame(self, &text_read, &text);
        preview.ratio = preview.ratio > 0 ? preview.ratio : size / (double)text;
        read += text_read == text ? 1 : share * (double)text_read / (double)text;
        skipped += share * (double)(text - text_read) / (double)text;
        while (self->next < summary->table.header.blocks) {
            pass_block(self);
        }
        input_seek(&copy, summary->end_mark);
        if (lz4_next_block(&framer, &(buffer){0}, &block, &(cz_error){0}) != TASK_OK) {
            break;
        }
    }
    guide_free(framer.guide);
    preview.skips_most = skipped > 0.5;
    return preview;
}
