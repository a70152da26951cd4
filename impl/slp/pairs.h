// Re-Pair's table of the pairs that occur at least twice, and its queue by frequency.
#pragma once

#include "core/base/buffer.h"
#include "core/format/grammar/grammar.h"

// Pairs are known by number, and 0 is none.
typedef struct {
    grammar_rule symbols;
    uint32_t count;
    uint32_t next, previous; // in its bucket of the queue
    // Where its occurrences are listed. The list may hold some that are gone.
    uint32_t listed;
    uint64_t list;
} pair;

typedef struct {
    buffer pairs, slots;
    uint32_t used, most, spare; // `spare` starts a list of free numbers
    uint32_t slot_count;
    // Numbers 1 to `buckets` are the heads of circular lists. Bucket n has pairs whose count was n when they
    // were queued, and the last one also those above. Counts only fall, so a pair moves only when it is met.
    uint32_t buckets, highest;
} pair_table;

bool pair_table_init(pair_table *self, uint64_t text_length, cz_error *error);
void pair_table_release(pair_table *self);

static inline pair *pair_at(const pair_table *self, uint32_t number) {
    return (pair *)self->pairs.bytes + number;
}

// Returns 0 when the table is full, and the pair is then never replaced.
uint32_t pair_add(pair_table *self, grammar_rule symbols, uint32_t count);
uint32_t pair_find(const pair_table *self, grammar_rule symbols);
// One occurrence is gone. A pair that is left with one is forgotten.
void pair_lose(pair_table *self, grammar_rule symbols);
// Takes out a most frequent pair. Returns false when there is none.
bool pair_take_best(pair_table *self, pair *best);
