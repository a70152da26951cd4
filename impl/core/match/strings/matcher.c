// The matcher for a list of plain strings.
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/match/alternatives.h"
#include "core/match/string_finder.h"
#include "core/match/strings/index.h"
#include "core/match/strings/matcher.h"

typedef struct {
    string_finder base;
    arena memory;
    string_index *index;
} strings_matcher;

static size_t find(const string_finder *base, const uint8_t *text, size_t length) {
    return string_index_find(((const strings_matcher *)base)->index, text, length);
}

static void free_matcher(string_finder *base) {
    strings_matcher *self = (strings_matcher *)base;
    string_index_free(self->index);
    arena_free(&self->memory);
    free(self);
}

static line_matcher *create(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    strings_matcher *self = memory_new(1, sizeof *self);
    self->base = (string_finder){string_finder_base("strings", invert, isa), find, free_matcher, 0};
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
        self->base.longest = max_size(self->base.longest, strings.items[index].length);
    }
    return &self->base.base.base;
}

// It skips most of the text when all strings are long, and then wins sooner.
static bool suits(const regex *pattern) {
    enum { LONG_STRING = 7, MOST_LONG_BITSTREAM_STRINGS = 16 };
    const bool are_long = regex_byte_length(pattern, pattern->lines).min >= LONG_STRING;
    return count_alternatives(pattern->lines) >
           (are_long ? (size_t)MOST_LONG_BITSTREAM_STRINGS : MOST_BITSTREAM_ALTERNATIVES);
}

const text_matcher strings_text_matcher = {"strings", create, suits};
