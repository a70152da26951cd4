// The parser, the passes and the printed dialects against the oracle, through the real PCRE2 and Hyperscan.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <hs.h>
#include <pcre2.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/regex/dialects/print.h"
#include "core/regex/passes.h"
#include "tests/support/oracle.h"
#include "tests/support/random_text.h"

typedef struct {
    random_pattern *model;
    regex *pattern;
    random_text text;
    oracle_result expected;
} trial;

static trial trial_new(random_source *source, uint32_t size) {
    trial result = {.model = random_pattern_new(source, size)};
    cz_error error;
    result.pattern = regex_new(&(regex_source){result.model->text, result.model->length}, 1,
                               &result.model->options, &error);
    if (!result.pattern) {
        fail_msg("%s", error.message);
    }
    result.text = random_text_new(source, result.model, 1200, false);
    result.expected = oracle_search(result.model, result.text.bytes, result.text.length);
    return result;
}

static void trial_free(trial *done) {
    regex_free(done->pattern);
    random_pattern_free(done->model);
    free(done->text.bytes);
    free(done->expected.lines);
}

static void report(const trial *current, const char *printed, oracle_line line) {
    random_pattern_show(current->model);
    fprintf(stderr, "printed: %.600s\nline:", printed);
    for (size_t index = 0; index < line.length; index++) {
        fprintf(stderr, " %02x", current->text.bytes[line.start + index]);
    }
    fail_msg("the line should %sbe selected", line.selected ? "" : "not ");
}

// Returns how many lines PCRE2 decided. It backtracks, and gives up on some.
static size_t check_pcre2(const trial *current, const regex_node *tree, bool jit) {
    bool exact;
    char *printed = regex_print(current->pattern, tree, DIALECT_PCRE2, &exact);
    assert_true(exact);
    int status;
    size_t offset, decided = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)printed, PCRE2_ZERO_TERMINATED,
                                     regex_pcre2_options(current->pattern, tree), &status, &offset, NULL);
    if (!code && status != PCRE2_ERROR_PATTERN_TOO_LARGE) {
        random_pattern_show(current->model);
        fail_msg("PCRE2 error %d at %.60s", status, printed + offset);
    }
    if (code && jit) {
        pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    }
    pcre2_match_data *match = pcre2_match_data_create(1, NULL);
    pcre2_match_context *context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(context, 20000);
    for (size_t index = 0; code && index < current->expected.line_count; index++) {
        const oracle_line line = current->expected.lines[index];
        status = pcre2_match(code, current->text.bytes + line.start, line.length, 0, 0, match, context);
        decided += status >= PCRE2_ERROR_NOMATCH;
        if (status >= PCRE2_ERROR_NOMATCH && (status >= 0) != line.selected) {
            report(current, printed, line);
        }
    }
    pcre2_match_context_free(context);
    pcre2_match_data_free(match);
    pcre2_code_free(code);
    free(printed);
    return decided;
}

static void pcre2_selects_the_oracles_lines(void **state) {
    size_t lines = 0, selected = 0, decided = 0;
    for (uint32_t round = 0; round < 1000; round++) {
        trial current = trial_new(*state, 8);
        const regex_node *trees[] = {current.pattern->root, current.pattern->lines,
                                     regex_simplify(&current.pattern->memory, current.pattern->root)};
        for (size_t index = 0; index < COUNT_OF(trees); index++) {
            decided += check_pcre2(&current, trees[index], (round + index) % 2);
            lines += current.expected.line_count;
            selected += current.expected.selected_count;
        }
        trial_free(&current);
    }
    assert_in_range(decided, lines / 100 * 97, lines);
    assert_in_range(selected, lines / 5, lines / 5 * 4);
}

static int mark_end(unsigned id, unsigned long long from, unsigned long long to, unsigned flags, void *ends) {
    (void)id, (void)from, (void)flags;
    ((bool *)ends)[to] = true;
    return 0;
}

// False when Hyperscan refuses the pattern.
static bool check_hyperscan(const trial *current, regex_dialect dialect, bool *exact) {
    char *printed = regex_print(current->pattern, current->pattern->lines, dialect, exact);
    hs_database_t *database;
    hs_compile_error_t *refusal;
    if (hs_compile(printed, HS_FLAG_MULTILINE | HS_FLAG_ALLOWEMPTY, HS_MODE_BLOCK, NULL, &database,
                   &refusal)) {
        hs_free_compile_error(refusal);
        free(printed);
        return false;
    }
    const oracle_line *lines = current->expected.lines;
    size_t count = current->expected.line_count;
    count -= current->text.bytes[current->text.length - 1] != '\n';
    const size_t start = lines[0].start,
                 length = count ? lines[count - 1].start + lines[count - 1].length - start : 0;
    bool *ends = memory_new(length + 1, sizeof *ends);
    hs_scratch_t *scratch = NULL;
    assert_int_equal(hs_alloc_scratch(database, &scratch), HS_SUCCESS);
    assert_int_equal(hs_scan(database, (const char *)current->text.bytes + start, (uint32_t)length, 0,
                             scratch, mark_end, ends),
                     HS_SUCCESS);
    for (size_t index = 0; index < count; index++) {
        const bool found = memchr(ends + lines[index].start - start, true, lines[index].length);
        if (found != lines[index].selected && (*exact || !found)) {
            report(current, printed, lines[index]);
        }
    }
    hs_free_scratch(scratch);
    hs_free_database(database);
    free(ends);
    free(printed);
    return true;
}

static void hyperscan_selects_them_or_more(void **state) {
#ifndef __x86_64__
    skip();
#endif
    enum { ROUNDS = 100 };
    uint32_t exact_count = 0;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        trial current = trial_new(*state, 5);
        bool exact;
        const bool accepted = check_hyperscan(&current, DIALECT_HYPERSCAN, &exact);
        exact_count += accepted && exact;
        if ((!accepted || round % 2) && !check_hyperscan(&current, DIALECT_HYPERSCAN_RELAXED, &exact)) {
            random_pattern_show(current.model);
            fail_msg("Hyperscan refuses the relaxed form");
        }
        trial_free(&current);
    }
    assert_in_range(exact_count, ROUNDS / 2, ROUNDS);
}

static void hyperscan_forms(void **state) {
    (void)state;
    static const struct {
        const char *text, *printed;
        bool bytes, exact;
    } cases[] = {
        {"^a|b$", "^a|b\\r?$", false, true},
        {"(^|,)a", "(?:^|\\x2c)a", false, true},
        {"a^b", "ab", false, false},
        {"\\<ab\\>", "\\bab\\b", true, true},
        {"\\<ab\\>", "\\bab\\b", false, false},
        {"a\\B.", "a\\B[\\x00-\\x09\\x0b-\\xff]", true, true},
        {"\\bé", "\\xc3\\xa9", false, false},
        {"(a)b\\1", "ab", false, false},
        {"a(?!b)c", "ac", false, false},
        {"ab{2000}c", "ab{1000,}c", false, false},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        cz_error error;
        regex *pattern = regex_new(&(regex_source){cases[index].text, strlen(cases[index].text)}, 1,
                                   &(regex_options){.bytes = cases[index].bytes}, &error);
        bool exact;
        char *printed = regex_print(pattern, pattern->lines, DIALECT_HYPERSCAN, &exact);
        assert_string_equal(printed, cases[index].printed);
        assert_int_equal(exact, cases[index].exact);
        free(printed);
        regex_free(pattern);
    }
}

int main(void) {
    random_source source = random_start();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(pcre2_selects_the_oracles_lines, &source),
        cmocka_unit_test_prestate(hyperscan_selects_them_or_more, &source),
        cmocka_unit_test(hyperscan_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
