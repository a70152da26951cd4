#include "core/pipeline/grammar_watch.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/format/grammar/expansion.h"
#include "core/pipeline/text_start.h"

// ASCII costs next to nothing to pass over. After its first other byte, so many symbols of a text are
// checked.
enum { CHECKED_SYMBOLS = 1 << 17 };

typedef struct {
    uint8_t first, last;
} symbol_ends;

typedef struct {
    grammar_reader base;
    grammar_reader *reader;
    text_doubts *doubts;
    expander rules;
    buffer start;
    size_t symbols;   // that have been defined
    size_t unchecked; // what is left of CHECKED_SYMBOLS
    buffer ends;      // of each symbol, where zeros stand for any ASCII; empty while all are ASCII
    uint8_t last_byte;
} watched_grammar;

static bool has_high_byte(const uint32_t *symbols, size_t count) {
    uint32_t found = 0;
    for (size_t index = 0; index < count; index++) {
        found |= symbols[index] >> 7 == 1;
    }
    return found;
}

static bool extend_ends(buffer *ends, size_t symbols, cz_error *error) {
    const size_t had = ends->length, size = symbols * sizeof(symbol_ends);
    if (size <= had) {
        return true;
    }
    if (!buffer_reserve(ends, size, error)) {
        return false;
    }
    memset(ends->bytes + had, 0, (ends->length = size) - had);
    for (uint32_t byte = 0; !had && byte < TERMINALS; byte++) {
        ((symbol_ends *)ends->bytes)[byte] = (symbol_ends){(uint8_t)byte, (uint8_t)byte};
    }
    return true;
}

// Any two neighbours in the text meet in a rule or in the top sequence.
static bool check_neighbours(watched_grammar *self, const grammar_batch *batch, cz_error *error) {
    if (!self->ends.length && !has_high_byte(batch->symbols, batch->symbol_count) &&
        !has_high_byte((const uint32_t *)batch->rules, 2 * batch->rule_count)) {
        return true;
    }
    if (!extend_ends(&self->ends, self->symbols, error)) {
        return false;
    }
    symbol_ends *ends = (symbol_ends *)self->ends.bytes;
    bool found = false;
    for (size_t index = 0; index < batch->rule_count; index++) {
        const symbol_ends left = ends[batch->rules[index].left], right = ends[batch->rules[index].right];
        found |= are_foreign_neighbours(left.last, right.first);
        ends[batch->first_rule + index] = (symbol_ends){left.first, right.last};
    }
    for (size_t index = 0; index < batch->symbol_count; index++) {
        found |= are_foreign_neighbours(self->last_byte, ends[batch->symbols[index]].first);
        self->last_byte = ends[batch->symbols[index]].last;
    }
    self->doubts->is_not_utf8 = found;
    self->unchecked -=
        found ? self->unchecked : min_size(self->unchecked, batch->rule_count + batch->symbol_count);
    return true;
}

static bool check_start(watched_grammar *self, const grammar_batch *batch, cz_error *error) {
    buffer *start = &self->start;
    return expander_define(&self->rules, batch, error) &&
           expander_append(&self->rules, batch->symbols, batch->symbol_count, TEXT_START_SIZE, start,
                           error) &&
           (!start->length || text_start_check(start->bytes, start->length, self->doubts, error));
}

static task_status next_batch(grammar_reader *base, grammar_batch *batch, cz_error *error) {
    watched_grammar *self = (watched_grammar *)base;
    const task_status status = self->reader->next(self->reader, batch, error);
    if (status != TASK_OK) {
        return status;
    }
    self->symbols = max_size(self->symbols, batch->first_rule + batch->rule_count);
    const bool sound = (self->start.length >= TEXT_START_SIZE || check_start(self, batch, error)) &&
                       (!self->unchecked || check_neighbours(self, batch, error));
    return sound ? TASK_OK : TASK_FAILED;
}

static void free_grammar(grammar_reader *base) {
    watched_grammar *self = (watched_grammar *)base;
    self->reader->free(self->reader);
    expander_release(&self->rules);
    buffer_free(&self->start);
    buffer_free(&self->ends);
    free(self);
}

// A named engine is being measured, so it does no work for a note.
grammar_reader *watched_grammar_new(grammar_reader *reader, const search_setting *options,
                                    text_doubts *doubts) {
    watched_grammar *self = memory_new(1, sizeof *self);
    *self =
        (watched_grammar){.base = {next_batch, free_grammar},
                          .reader = reader,
                          .doubts = doubts,
                          .symbols = TERMINALS,
                          .unchecked = options->checks_utf8 && !options->route.engine ? CHECKED_SYMBOLS : 0};
    return &self->base;
}
