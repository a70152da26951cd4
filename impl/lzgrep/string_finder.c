#include "lzgrep/string_finder.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/base/memory.h"

typedef struct {
    const string_finder *matcher;
    // For a line that comes in pieces: its end so far, where a string may have begun.
    buffer tail;
    bool matched;
} thread_state;

static void *state_new(line_finder *base) {
    thread_state *self = memory_new(1, sizeof *self);
    self->matcher = (const string_finder *)base;
    return self;
}

static void state_free(void *state) {
    buffer_free(&((thread_state *)state)->tail);
    free(state);
}

static bool find(void *state, const uint8_t *text, size_t length, size_t *found, cz_error *error) {
    (void)error;
    const string_finder *matcher = ((const thread_state *)state)->matcher;
    *found = matcher->find(matcher, text, length);
    return true;
}

static bool match_line(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    (void)error;
    const string_finder *matcher = ((const thread_state *)state)->matcher;
    *matched = matcher->find(matcher, line, length) < length;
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

static void free_finder(line_finder *base) {
    string_finder *self = (string_finder *)base;
    self->free(self);
}

line_finder string_finder_base(const char *name, bool invert, cpu_isa isa) {
    static const finder_methods methods = {state_new, state_free,  find, match_line,
                                           stream,    free_finder, NULL};
    return line_finder_base(name, &methods, invert, isa);
}
