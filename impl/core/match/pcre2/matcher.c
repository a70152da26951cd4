#include "core/match/pcre2/matcher.h"

#include <stdlib.h>
#include <string.h>

#include "core/match/line_finder.h"
#include "core/match/line_pass.h"
#include "core/match/pcre2/search.h"

typedef struct {
    line_finder base;
    pcre2_pattern *compiled;
    line_matcher *sieve; // may be NULL
} pcre2_matcher;

typedef struct {
    pcre2_search *search;
    line_pass sieve;
} thread_state;

static void *state_new(line_finder *base) {
    const pcre2_matcher *matcher = (const pcre2_matcher *)base;
    thread_state *self = memory_new(1, sizeof *self);
    *self = (thread_state){pcre2_search_new(matcher->compiled), {.matcher = matcher->sieve}};
    return self;
}

static void state_free(void *state) {
    thread_state *self = state;
    pcre2_search_free(self->search);
    line_pass_release(&self->sieve);
    free(self);
}

static bool match_line(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    pcre2_search *search = ((const thread_state *)state)->search;
    size_t span[2];
    pcre2_search_set_line(search, line, length);
    const bool done = pcre2_search_from(search, 0, span, error);
    *matched = span[0] != SIZE_MAX;
    return done;
}

static bool preview(void *state, const uint8_t *text, size_t length, span_marks spans, cz_error *error) {
    (void)spans;
    return line_pass_run(&((thread_state *)state)->sieve, text, length, error);
}

static bool find(void *state, const uint8_t *text, size_t length, size_t *found, cz_error *error) {
    const line_pass *sieve = &((const thread_state *)state)->sieve;
    bool matched = false;
    for (size_t at = 0; !matched && (*found = at + line_pass_next(sieve, text + at, length - at)) < length;
         at = *found + 1) {
        const uint8_t *before = memrchr(text + at, '\n', *found - at),
                      *line = before ? before + 1 : text + at;
        if (!match_line(state, line, (size_t)(text + *found + 1 - line), &matched, error)) {
            return false;
        }
    }
    return true;
}

static void free_matcher(line_finder *base) {
    pcre2_pattern_free(((pcre2_matcher *)base)->compiled);
    matcher_free(((pcre2_matcher *)base)->sieve);
    free(base);
}

line_matcher *pcre2_matcher_behind(line_matcher *sieve, const regex *pattern, bool invert, cpu_isa isa,
                                   cz_error *error) {
    static const finder_methods alone = {state_new, state_free, NULL, match_line, NULL, free_matcher, NULL};
    static const finder_methods sieved = {state_new, state_free,   find,   match_line,
                                          NULL,      free_matcher, preview};
    pcre2_pattern *compiled = pcre2_pattern_new(pattern, pattern->lines, false, error);
    if (!compiled) {
        matcher_free(sieve);
        return NULL;
    }
    pcre2_matcher *self = memory_new(1, sizeof *self);
    *self =
        (pcre2_matcher){line_finder_base("pcre2", sieve ? &sieved : &alone, invert, isa), compiled, sieve};
    return &self->base.base;
}

static line_matcher *create(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    return pcre2_matcher_behind(NULL, pattern, invert, isa, error);
}

const text_matcher pcre2_text_matcher = {"pcre2", create, NULL};
