// The two matchers that start from a trie and its supply links: Aho-Corasick, which for one string is the
// automaton of Knuth, Morris and Pratt, and Set Backward Oracle Matching, which for one string is BOM.
#include "lzgrep/automata.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "lzgrep/string_matcher.h"

enum { MOST_TRANSITIONS = 1 << 26 };

static uint32_t assign_columns(const search_strings *strings, uint8_t column_of[256]) {
    uint32_t columns = 1;
    for (const byte_string *string = strings->set.items;
         string < END_OF(strings->set.items, strings->set.count); string++) {
        for (const uint8_t *byte = string->bytes; byte < END_OF(string->bytes, string->length); byte++) {
            column_of[*byte] = column_of[*byte] ? column_of[*byte] : (uint8_t)columns++;
        }
    }
    for (uint32_t byte = 0; byte < 256; byte++) {
        column_of[byte] = column_of[strings->fold[byte]];
    }
    return columns;
}

// The trie of the strings, or with `reversed` of their windows read backwards. A window shrinks to fit.
static automaton *trie_new(const search_strings *strings, bool reversed) {
    uint8_t column_of[256] = {0};
    const size_t columns = assign_columns(strings, column_of), count = strings->set.count;
    const size_t window = min_size(strings->shortest, MOST_TRANSITIONS / columns / count);
    const size_t rows = 1 + (reversed ? window * count : strings->total);
    if (window == 0 || (rows - 1) * columns > MOST_TRANSITIONS) {
        return NULL;
    }
    automaton *self = memory_new(1, sizeof *self + rows * columns * sizeof *self->next);
    *self = (automaton){.columns = (uint32_t)columns, .rows = 1, .window = (uint32_t)window};
    memcpy(self->column_of, column_of, sizeof column_of);
    for (const byte_string *string = strings->set.items; string < END_OF(strings->set.items, count);
         string++) {
        uint32_t state = 0;
        for (size_t at = 0; at < (reversed ? window : string->length); at++) {
            uint32_t *edge =
                &self->next[state + column_of[string->bytes[reversed ? string->length - 1 - at : at]]];
            *edge = *edge ? *edge : self->rows++ * self->columns;
            *edge |= !reversed && at + 1 == string->length ? ACCEPTS : 0;
            state = *edge & ~ACCEPTS;
        }
    }
    return self;
}

typedef struct {
    uint32_t state, supply;
} queued_state;

static void *build_aho_corasick(const search_strings *strings) {
    automaton *self = trie_new(strings, false);
    queued_state *queue = self ? memory_new(self->rows, sizeof *queue) : NULL;
    for (size_t done = 0, queued = 1; self && done < queued; done++) {
        const queued_state here = queue[done];
        for (uint32_t column = 0; column < self->columns; column++) {
            uint32_t *edge = &self->next[here.state + column];
            const uint32_t supplied = here.state ? self->next[here.supply + column] : 0;
            if (*edge) {
                queue[queued++] = (queued_state){*edge & ~ACCEPTS, supplied & ~ACCEPTS};
            }
            *edge = *edge ? *edge | (supplied & ACCEPTS) : supplied;
        }
    }
    free(queue);
    return self;
}

static size_t find_aho_corasick(const void *tables, const search_strings *strings, const uint8_t *text,
                                size_t length) {
    (void)strings;
    const automaton *self = tables;
    uint32_t state = 0;
    for (size_t at = 0; at < length; at++) {
        state = (self->next + self->column_of[text[at]])[state];
        if (RARELY(state & ACCEPTS)) {
            return at;
        }
    }
    return length;
}

// Breadth first, each state gives its edges to those on its supply path that lack them. These are all nearer
// the root and already done, so a state still has only the trie's edges when its turn comes.
static void *build_oracle(const search_strings *strings) {
    automaton *self = trie_new(strings, true);
    if (!self) {
        return NULL;
    }
    uint32_t *queue = memory_new(2 * self->rows, sizeof *queue), *supply = queue + self->rows;
    supply[0] = UINT32_MAX;
    for (size_t done = 0, queued = 1; done < queued; done++) {
        const uint32_t parent = queue[done];
        for (uint32_t column = 1; column < self->columns; column++) {
            const uint32_t child = self->next[parent + column];
            if (!child) {
                continue;
            }
            uint32_t down = supply[parent / self->columns];
            for (; down != UINT32_MAX && !self->next[down + column]; down = supply[down / self->columns]) {
                self->next[down + column] = child;
            }
            supply[child / self->columns] = down == UINT32_MAX ? 0 : self->next[down + column];
            queue[queued++] = child;
        }
    }
    free(queue);
    return self;
}

static size_t find_by_oracle(const void *tables, const search_strings *strings, const uint8_t *text,
                             size_t length) {
    const automaton *self = tables;
    const size_t window = self->window;
    for (size_t start = 0; start + window <= length;) {
        size_t left = window;
        for (uint32_t state = 0;
             left && (state = (self->next + self->column_of[text[start + left - 1]])[state]);) {
            left--;
        }
        if (RARELY(!left) && strings_end_at(strings, text + start + window, start + window)) {
            return start + window - 1;
        }
        start += max_size(left, 1);
    }
    return length;
}

const string_algorithm aho_corasick = {build_aho_corasick, find_aho_corasick};
const string_algorithm backward_oracle = {build_oracle, find_by_oracle};
