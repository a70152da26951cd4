#include "lzgrep/string_matcher.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/match/line_finder.h"

typedef struct {
    line_finder base;
    const string_algorithm *algorithm;
    const search_strings *strings;
    void *tables;
} string_matcher;

typedef struct {
    const string_matcher *matcher;
    buffer recent; // of a long line: the end of the pieces so far
    bool matched;
} thread_state;

static void *state_new(line_finder *base) {
    thread_state *self = memory_new(1, sizeof *self);
    self->matcher = (const string_matcher *)base;
    return self;
}

static void state_free(void *state) {
    buffer_free(&((thread_state *)state)->recent);
    free(state);
}

static bool find(void *state, const uint8_t *text, size_t length, size_t *found, cz_error *error) {
    (void)error;
    const string_matcher *matcher = ((const thread_state *)state)->matcher;
    *found = matcher->algorithm->find(matcher->tables, matcher->strings, text, length);
    return true;
}

static bool match_last(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    size_t found;
    *matched = find(state, line, length, &found, error) && found < length;
    return true;
}

static bool stream(void *state, const uint8_t *piece, size_t length, bool first, bool *matched,
                   cz_error *error) {
    thread_state *self = state;
    buffer *recent = &self->recent;
    if (first) {
        recent->length = 0;
        self->matched = false;
    }
    if (!self->matched) {
        if (!buffer_append(recent, piece, length, error) ||
            !match_last(self, recent->bytes, recent->length, &self->matched, error)) {
            return false;
        }
        const size_t kept = min_size(recent->length, self->matcher->strings->longest - 1);
        memmove(recent->bytes, recent->bytes + recent->length - kept, kept);
        recent->length = kept;
    }
    *matched = self->matched;
    return true;
}

static void free_matcher(line_finder *base) {
    free(((string_matcher *)base)->tables);
    free(base);
}

line_matcher *string_matcher_new(const string_algorithm *algorithm, const search_strings *strings,
                                 bool invert, cpu_isa isa, cz_error *error) {
    static const finder_methods methods = {state_new, state_free, find, match_last, stream, free_matcher};
    void *tables = algorithm->build(strings);
    if (!tables) {
        error_set(error, ERROR_UNSUPPORTED, "this algorithm's automaton for the strings would pass 256 MB");
        return NULL;
    }
    string_matcher *self = memory_new(1, sizeof *self);
    *self = (string_matcher){line_finder_base(NULL, &methods, invert, isa), algorithm, strings, tables};
    return &self->base.base;
}
