// PCRE2, one line at a time. It backtracks, so it alone needs a whole line in memory and may give up.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

#include "core/match/line_finder.h"
#include "core/match/text_matcher.h"
#include "core/regex/print.h"

enum { FIRST_STACK = 32 << 10, LARGEST_STACK = 256 << 20, MOST_BACKTRACKS = 200000000 };

typedef struct {
    line_finder base;
    pcre2_code *code;
} pcre2_matcher;

typedef struct {
    const pcre2_code *code;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
} thread_state;

static bool library_error(cz_error *error, const char *what, int code) {
    PCRE2_UCHAR cause[256];
    pcre2_get_error_message(code, cause, sizeof cause);
    return error_set(error, ERROR_UNSUPPORTED, "PCRE2 %s: %s", what, (const char *)cause);
}

static void *state_new(line_finder *base) {
    thread_state *self = memory_new(1, sizeof *self);
    *self = (thread_state){((pcre2_matcher *)base)->code, pcre2_match_data_create(1, NULL),
                           pcre2_match_context_create(NULL),
                           pcre2_jit_stack_create(FIRST_STACK, LARGEST_STACK, NULL)};
    if (self->context) {
        pcre2_jit_stack_assign(self->context, NULL, self->stack);
        pcre2_set_match_limit(self->context, MOST_BACKTRACKS);
        pcre2_set_heap_limit(self->context, LARGEST_STACK >> 10);
    }
    return self;
}

static void state_free(void *state) {
    thread_state *self = state;
    pcre2_match_data_free(self->data);
    pcre2_match_context_free(self->context);
    pcre2_jit_stack_free(self->stack);
    free(self);
}

static bool match_line(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    const thread_state *self = state;
    const int outcome = self->data ? pcre2_match(self->code, line, length, 0, 0, self->data, self->context)
                                   : PCRE2_ERROR_NOMEMORY;
    *matched = outcome >= 0;
    return *matched || outcome == PCRE2_ERROR_NOMATCH || library_error(error, "gave up on a line", outcome);
}

static bool find(void *state, const uint8_t *text, size_t length, size_t *found, cz_error *error) {
    bool matched = false;
    for (*found = 0; *found < length;) {
        const size_t line_length =
            (size_t)((const uint8_t *)rawmemchr(text + *found, '\n') - text) + 1 - *found;
        if (!match_line(state, text + *found, line_length, &matched, error)) {
            return false;
        }
        if (matched) {
            break;
        }
        *found += line_length;
    }
    return true;
}

static void free_matcher(line_finder *base) {
    pcre2_code_free(((pcre2_matcher *)base)->code);
    free(base);
}

line_matcher *pcre2_matcher_new(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    static const finder_methods methods = {state_new, state_free, find, match_line, NULL, free_matcher};
    char *printed = regex_print(pattern, pattern->lines, DIALECT_PCRE2, NULL);
    int cause;
    size_t position;
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    if (context) {
        pcre2_set_parens_nest_limit(context, 8 * NESTING_LIMIT);
    }
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)printed, PCRE2_ZERO_TERMINATED,
                      regex_pcre2_options(pattern, pattern->lines), &cause, &position, context);
    pcre2_compile_context_free(context);
    free(printed);
    if (!code) {
        library_error(error, "refuses the pattern", cause);
        return NULL;
    }
    // Where the JIT fails, pcre2_match interprets.
    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    pcre2_matcher *self = memory_new(1, sizeof *self);
    *self = (pcre2_matcher){line_finder_base("pcre2", &methods, invert, isa), code};
    return &self->base.base;
}
