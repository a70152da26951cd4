#include <stdlib.h>

#include "core/match/dfa/lazy_dfa.h"
#include "core/match/dfa/matcher.h"
#include "core/match/line_finder.h"

typedef struct {
    line_finder base;
    unit_program program;
} dfa_matcher;

static void *state_new(line_finder *base) {
    return lazy_dfa_new(&((const dfa_matcher *)base)->program, USUAL_DFA_WORDS);
}

static void state_free(void *state) {
    lazy_dfa_free(state);
}

static bool match_line(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    (void)error;
    size_t span[2];
    lazy_dfa_set_line(state, line, length);
    *matched = lazy_dfa_next(state, true, SIZE_MAX, span);
    return true;
}

static void free_matcher(line_finder *base) {
    unit_program_release(&((dfa_matcher *)base)->program);
    free(base);
}

line_matcher *dfa_matcher_new(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    static const finder_methods methods = {state_new, state_free, NULL, match_line, NULL, free_matcher, NULL};
    unit_program program;
    if (!unit_program_init(&program, pattern, pattern->lines, error)) {
        return NULL;
    }
    dfa_matcher *self = memory_new(1, sizeof *self);
    *self = (dfa_matcher){line_finder_base("dfa", &methods, invert, isa), program};
    return &self->base.base;
}
