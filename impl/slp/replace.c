// All occurrences of a pair appear in one round, the one that makes its newer symbol. So they are listed in
// an array once, and checked when the pair's turn comes. The usual linked lists take three times the memory
// for the sequence, and cannot be prefetched.
#include "slp/replace.h"

#include <malloc.h>
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "slp/pairs.h"

// The first and the last cell of a gap hold this bit and how far to jump. Symbols stay below it, because a
// rule shortens the text by at least two, or rarely by one.
#define GAP UINT32_C(0x80000000)
#define NO_SYMBOL (GAP - 1)
enum { AHEAD = 12 };

// For each symbol, the pairs that it forms in this round: before the new symbol, and after it.
typedef struct {
    uint32_t before, after;
} neighbour;

typedef struct {
    buffer *sequence, *rules;
    uint32_t *cells;
    size_t length, live;
    pair_table pairs;
    buffer lists; // of positions
    buffer neighbours;
} replacer;

static size_t next_cell(const replacer *self, size_t at) {
    for (at++; at < self->length && (self->cells[at] & GAP); at += self->cells[at] & ~GAP) {
    }
    return at;
}

static uint32_t symbol_at(const replacer *self, size_t at) {
    return at < self->length ? self->cells[at] : NO_SYMBOL;
}

// Past the length, at the start of the sequence. The first cell is never in a gap.
static size_t previous_cell(const replacer *self, size_t at) {
    for (at--; at < self->length && (self->cells[at] & GAP); at -= self->cells[at] & ~GAP) {
    }
    return at;
}

static uint32_t *lists_of(const replacer *self) {
    return (uint32_t *)self->lists.bytes;
}

static void open_list(replacer *self, pair *listed) {
    listed->list = self->lists.length / sizeof(uint32_t);
    listed->listed = 0;
    self->lists.length += listed->count * sizeof(uint32_t);
}

static void add_to_list(const replacer *self, uint32_t number, size_t position) {
    pair *listed = pair_at(&self->pairs, number);
    lists_of(self)[listed->list + listed->listed++] = (uint32_t)position;
}

static void close_gaps(replacer *self) {
    size_t kept = 0;
    for (size_t at = 0; at < self->length; at = next_cell(self, at)) {
        self->cells[kept++] = self->cells[at];
    }
    self->length = kept;
    self->sequence->length = kept * sizeof *self->cells;
}

// The allocator would keep a freed block resident, beside the next one that does not fit into it.
static void give_back(buffer *large) {
    buffer_free(large);
    malloc_trim(0);
}

// Lists every pair's occurrences afresh, in memory that fits the sequence as it is now.
static bool rebuild(replacer *self, cz_error *error) {
    give_back(&self->lists);
    if (self->live < self->length) {
        buffer smaller = {0};
        close_gaps(self);
        if (!buffer_append(&smaller, self->cells, self->sequence->length, error)) {
            return false;
        }
        give_back(self->sequence);
        *self->sequence = smaller;
        self->cells = (uint32_t *)smaller.bytes;
    }
    if (!buffer_reserve(&self->lists, (self->length + self->length / 2 + 2) * sizeof(uint32_t), error)) {
        return false;
    }
    for (uint32_t number = self->pairs.buckets + 1; number < self->pairs.used; number++) {
        open_list(self, pair_at(&self->pairs, number));
    }
    for (size_t at = 0; at + 1 < self->length; at++) {
        const uint32_t number = pair_find(&self->pairs, (grammar_rule){self->cells[at], self->cells[at + 1]});
        if (number) {
            add_to_list(self, number, at);
        }
    }
    return true;
}

// Replaces the occurrences that are still there, and leaves their positions in `places`. Returns how many.
static size_t replace_all(replacer *self, grammar_rule old, uint32_t symbol, uint32_t *places, size_t count) {
    size_t replaced = 0;
    for (size_t index = 0; index < count; index++) {
        __builtin_prefetch(&self->cells[places[min_size(index + AHEAD, count - 1)]], 1);
        const size_t at = places[index];
        const size_t second = self->cells[at] == old.left ? next_cell(self, at) : self->length;
        if (symbol_at(self, second) != old.right) {
            continue;
        }
        const size_t following = next_cell(self, second);
        const uint32_t before = symbol_at(self, previous_cell(self, at));
        if (before != symbol) {
            pair_lose(&self->pairs, (grammar_rule){before, old.left});
        }
        pair_lose(&self->pairs, (grammar_rule){old.right, symbol_at(self, following)});
        self->cells[at] = symbol;
        self->cells[second] = GAP | 1;
        self->cells[at + 1] = self->cells[following - 1] =
            GAP | (uint32_t)min_size(following - at - 1, NO_SYMBOL);
        places[replaced++] = (uint32_t)at;
    }
    self->live -= replaced;
    return replaced;
}

typedef enum { COUNT_PAIRS, LIST_PAIRS, CLEAR_PAIRS } round_pass;

// `*tally` is a count, and then GAP with the pair's number.
static void meet_pair(replacer *self, round_pass pass, uint32_t *tally, grammar_rule symbols, size_t position,
                      bool lists) {
    if (pass != LIST_PAIRS) {
        *tally = pass == COUNT_PAIRS ? *tally + 1 : 0;
        return;
    }
    if (!(*tally & GAP)) {
        const uint32_t number = *tally >= 2 ? pair_add(&self->pairs, symbols, *tally) : 0;
        if (number && lists) {
            open_list(self, pair_at(&self->pairs, number));
        }
        *tally = GAP | number;
    }
    if (*tally != GAP && lists) {
        add_to_list(self, *tally & ~GAP, position);
    }
}

// Enters the pairs that the new symbol forms. Without `lists`, a rebuild must follow.
static void add_new_pairs(replacer *self, uint32_t symbol, const uint32_t *places, size_t count, bool lists) {
    neighbour *neighbours = (neighbour *)self->neighbours.bytes;
    for (round_pass pass = COUNT_PAIRS; pass <= CLEAR_PAIRS; pass++) {
        for (size_t index = 0; index < count; index++) {
            __builtin_prefetch(&self->cells[places[min_size(index + AHEAD, count - 1)]]);
            const size_t at = places[index], previous = previous_cell(self, at);
            const uint32_t before = symbol_at(self, previous), after = symbol_at(self, next_cell(self, at));
            if (before < symbol) {
                meet_pair(self, pass, &neighbours[before].before, (grammar_rule){before, symbol}, previous,
                          lists);
            }
            if (after <= symbol) {
                meet_pair(self, pass, &neighbours[after].after, (grammar_rule){symbol, after}, at, lists);
            }
        }
    }
}

static bool run_round(replacer *self, const pair *best, cz_error *error) {
    const uint32_t symbol = TERMINALS + (uint32_t)(self->rules->length / sizeof(grammar_rule));
    if (!buffer_append(self->rules, &best->symbols, sizeof best->symbols, error) ||
        !buffer_append(&self->neighbours, &(neighbour){0}, sizeof(neighbour), error)) {
        return false;
    }
    uint32_t *places = lists_of(self) + best->list;
    const size_t count = replace_all(self, best->symbols, symbol, places, best->listed);
    // Either reason for a rebuild means that the sequence has shrunk by a fixed share since the last.
    const bool lists = 2 * count * sizeof *places <= self->lists.capacity - self->lists.length &&
                       3 * self->live > 2 * self->length;
    add_new_pairs(self, symbol, places, count, lists);
    return lists || rebuild(self, error);
}

static void add_byte_pairs(replacer *self) {
    uint32_t *counts = memory_new(TERMINALS * TERMINALS, sizeof *counts);
    for (size_t at = 0; at + 1 < self->length; at++) {
        counts[self->cells[at] * TERMINALS + self->cells[at + 1]]++;
    }
    for (uint32_t both = 0; both < TERMINALS * TERMINALS; both++) {
        if (counts[both] >= 2) {
            pair_add(&self->pairs, (grammar_rule){both / TERMINALS, both % TERMINALS}, counts[both]);
        }
    }
    free(counts);
}

bool replace_pairs(buffer *sequence, buffer *rules, const pack_options *options, cz_error *error) {
    const size_t length = sequence->length / sizeof(uint32_t);
    const size_t most_symbols = TERMINALS + length / 2;
    replacer self = {.sequence = sequence,
                     .rules = rules,
                     .cells = (uint32_t *)sequence->bytes,
                     .length = length,
                     .live = length};
    bool sound =
        pair_table_init(&self.pairs, length, error) &&
        buffer_append(&self.neighbours, (neighbour[TERMINALS]){0}, TERMINALS * sizeof(neighbour), error);
    if (sound) {
        add_byte_pairs(&self);
        sound = rebuild(&self, error);
    }
    pair best;
    for (size_t symbols = TERMINALS;
         sound && symbols < min_size(most_symbols, NO_SYMBOL) && pair_take_best(&self.pairs, &best);
         symbols++) {
        sound = run_round(&self, &best, error);
        if (options->progress) {
            options->progress(options->context, length - self.live, length);
        }
    }
    if (sound) {
        close_gaps(&self);
    }
    pair_table_release(&self.pairs);
    buffer_free(&self.lists);
    buffer_free(&self.neighbours);
    return sound;
}
