#include "core/match/pcre2/search.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

#include "core/regex/dialects/print.h"

enum { FIRST_STACK = 32 << 10, LARGEST_STACK = 256 << 20, MOST_BACKTRACKS = 200000000 };

struct pcre2_search {
    const pcre2_code *code;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
};

static bool library_error(cz_error *error, const char *what, int code) {
    PCRE2_UCHAR cause[256];
    pcre2_get_error_message(code, cause, sizeof cause);
    return error_set(error, ERROR_UNSUPPORTED, "PCRE2 %s: %s", what, (const char *)cause);
}

pcre2_pattern *pcre2_pattern_new(const regex *pattern, const regex_node *tree, cz_error *error) {
    char *printed = regex_print(pattern, tree, DIALECT_PCRE2, NULL);
    int cause;
    size_t position;
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    if (context) {
        pcre2_set_parens_nest_limit(context, 8 * NESTING_LIMIT);
    }
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)printed, PCRE2_ZERO_TERMINATED,
                                     regex_pcre2_options(pattern, tree), &cause, &position, context);
    pcre2_compile_context_free(context);
    free(printed);
    if (code) {
        // Where the JIT fails, pcre2_match interprets.
        pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    } else {
        library_error(error, "refuses the pattern", cause);
    }
    return (pcre2_pattern *)code;
}

void pcre2_pattern_free(pcre2_pattern *self) {
    pcre2_code_free((pcre2_code *)self);
}

pcre2_search *pcre2_search_new(const pcre2_pattern *pattern) {
    pcre2_search *self = memory_new(1, sizeof *self);
    *self = (pcre2_search){(const pcre2_code *)pattern, pcre2_match_data_create(1, NULL),
                           pcre2_match_context_create(NULL),
                           pcre2_jit_stack_create(FIRST_STACK, LARGEST_STACK, NULL)};
    if (self->context) {
        pcre2_jit_stack_assign(self->context, NULL, self->stack);
        pcre2_set_match_limit(self->context, MOST_BACKTRACKS);
        pcre2_set_heap_limit(self->context, LARGEST_STACK >> 10);
    }
    return self;
}

void pcre2_search_free(pcre2_search *self) {
    pcre2_match_data_free(self->data);
    pcre2_match_context_free(self->context);
    pcre2_jit_stack_free(self->stack);
    free(self);
}

bool pcre2_search_line(pcre2_search *self, const uint8_t *line, size_t length, size_t from, size_t span[2],
                       cz_error *error) {
    const int outcome = self->data ? pcre2_match(self->code, line, length, from, 0, self->data, self->context)
                                   : PCRE2_ERROR_NOMEMORY;
    span[0] = outcome >= 0 ? pcre2_get_ovector_pointer(self->data)[0] : SIZE_MAX;
    span[1] = outcome >= 0 ? pcre2_get_ovector_pointer(self->data)[1] : SIZE_MAX;
    return outcome >= PCRE2_ERROR_NOMATCH || library_error(error, "gave up on a line", outcome);
}
