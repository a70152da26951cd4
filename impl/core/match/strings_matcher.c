// The matcher for a list of plain strings.
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/match/line_finder.h"
#include "core/match/string_index.h"
#include "core/match/text_matcher.h"

typedef struct {
    line_finder base;
    arena memory;
    string_index *index;
    size_t longest;
} strings_matcher;

typedef struct {
    const strings_matcher *matcher;
    // For a line that comes in pieces: its end so far, where a string may have begun.
    buffer tail;
    bool matched;
} thread_state;

static void *state_new(line_finder *base) {
    thread_state *self = memory_new(1, sizeof *self);
    self->matcher = (const strings_matcher *)base;
    return self;
}

static void state_free(void *state) {
    buffer_free(&((thread_state *)state)->tail);
    free(state);
}

static bool find(void *state, const uint8_t *text, size_t length, size_t *found, cz_error *error) {
    (void)error;
    *found = string_index_find(((const thread_state *)state)->matcher->index, text, length);
    return true;
}

static bool match_line(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    (void)error;
    *matched = string_index_find(((const thread_state *)state)->matcher->index, line, length) < length;
    return true;
}

static bool stream(void *state, const uint8_t *piece, size_t length, bool first, bool *matched,
                   cz_error *error) {
    thread_state *self = state;
    buffer *tail = &self->tail;
    if (first) {
        tail->length = 0;
        self->matched = false;
    }
    if (!self->matched) {
        if (!buffer_append(tail, piece, length, error) ||
            !match_line(self, tail->bytes, tail->length, &self->matched, error)) {
            return false;
        }
        const size_t kept = min_size(tail->length, self->matcher->longest);
        memmove(tail->bytes, tail->bytes + tail->length - kept, kept);
        tail->length = kept;
    }
    *matched = self->matched;
    return true;
}

static void free_matcher(line_finder *base) {
    strings_matcher *self = (strings_matcher *)base;
    string_index_free(self->index);
    arena_free(&self->memory);
    free(self);
}

line_matcher *strings_matcher_new(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    static const finder_methods methods = {state_new, state_free, find, match_line, stream, free_matcher};
    strings_matcher *self = memory_new(1, sizeof *self);
    self->base = line_finder_base("strings", &methods, invert, isa);
    string_set strings;
    bool caseless;
    if (strings_of_list(&self->memory, pattern, pattern->lines, &strings, &caseless)) {
        self->index = string_index_new(strings, caseless);
    }
    if (!self->index) {
        free_matcher(&self->base);
        error_set(error, ERROR_UNSUPPORTED,
                  "matcher strings needs a list of plain strings, of which few look alike");
        return NULL;
    }
    for (size_t index = 0; index < strings.count; index++) {
        self->longest = max_size(self->longest, strings.items[index].length);
    }
    return &self->base.base;
}
