#include "core/match/spans.h"

#include <stdlib.h>

#include "core/base/utf8.h"
#include "core/match/dfa/lazy_dfa.h"
#include "core/match/pcre2/search.h"
#include "core/regex/passes.h"

struct span_pattern {
    bool unicode;
    pcre2_pattern *backtracking; // or else the program
    unit_program program;
    arena memory;
};

struct span_finder {
    bool unicode;
    pcre2_search *search; // or else the DFA
    lazy_dfa *dfa;
    const uint8_t *line;
    size_t length, from;
};

span_pattern *span_pattern_new(const regex *pattern, const regex_options *options, cz_error *error) {
    span_pattern *self = memory_new(1, sizeof *self);
    const bool perl = options->syntax == SYNTAX_PERL;
    self->unicode = pattern->unicode;
    if (perl || !pattern->regular
            ? !(self->backtracking = pcre2_pattern_new(pattern, pattern->root, !perl && options->gnu, error))
            : !unit_program_init(&self->program, pattern, regex_simplify(&self->memory, pattern->root),
                                 error)) {
        span_pattern_free(self);
        return NULL;
    }
    return self;
}

void span_pattern_free(span_pattern *self) {
    if (self) {
        pcre2_pattern_free(self->backtracking);
        unit_program_release(&self->program);
        arena_free(&self->memory);
        free(self);
    }
}

span_finder *span_finder_new(const span_pattern *pattern) {
    span_finder *self = memory_new(1, sizeof *self);
    self->unicode = pattern->unicode;
    if (pattern->backtracking) {
        self->search = pcre2_search_new(pattern->backtracking);
    } else {
        self->dfa = lazy_dfa_new(&pattern->program);
    }
    return self;
}

void span_finder_free(span_finder *self) {
    if (self && self->search) {
        pcre2_search_free(self->search);
    } else if (self) {
        lazy_dfa_free(self->dfa);
    }
    free(self);
}

bool spans_set_line(span_finder *self, const uint8_t *line, size_t length, cz_error *error) {
    self->line = line;
    self->length = length;
    self->from = 0;
    return self->search || lazy_dfa_set_line(self->dfa, line, length, error);
}

bool spans_next(span_finder *self, size_t span[2], cz_error *error) {
    if (self->dfa) {
        span[0] = lazy_dfa_next(self->dfa, false, &span[0], &span[1]) ? span[0] : SIZE_MAX;
        return true;
    }
    while (self->from < self->length) {
        if (!pcre2_search_line(self->search, self->line, self->length, self->from, span, error)) {
            return false;
        }
        self->from = span[1];
        if (span[0] < span[1]) {
            return true;
        }
        if (self->from < self->length) {
            uint32_t character;
            const uint32_t step =
                self->unicode ? utf8_decode(self->line + self->from, self->length - self->from, &character)
                              : 1;
            self->from += step ? step : 1;
        }
    }
    span[0] = SIZE_MAX;
    return true;
}
