#include <stdlib.h>

#include "core/match/line_finder.h"
#include "core/match/pcre2/matcher.h"
#include "core/match/pcre2/search.h"

typedef struct {
    line_finder base;
    pcre2_pattern *compiled;
} pcre2_matcher;

static void *state_new(line_finder *base) {
    return pcre2_search_new(((const pcre2_matcher *)base)->compiled);
}

static void state_free(void *state) {
    pcre2_search_free(state);
}

static bool match_line(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    size_t span[2];
    const bool done = pcre2_search_line(state, line, length, 0, span, error);
    *matched = span[0] != SIZE_MAX;
    return done;
}

static void free_matcher(line_finder *base) {
    pcre2_pattern_free(((pcre2_matcher *)base)->compiled);
    free(base);
}

static line_matcher *create(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    static const finder_methods methods = {state_new, state_free, NULL, match_line, NULL, free_matcher};
    pcre2_pattern *compiled = pcre2_pattern_new(pattern, pattern->lines, false, error);
    if (!compiled) {
        return NULL;
    }
    pcre2_matcher *self = memory_new(1, sizeof *self);
    *self = (pcre2_matcher){line_finder_base("pcre2", &methods, invert, isa), compiled};
    return &self->base.base;
}

const text_matcher pcre2_text_matcher = {"pcre2", create, NULL};
