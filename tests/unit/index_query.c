// The query of a pattern against the filter of one line: a line that matches must pass, and most others
// should not.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>
#include <unicode/utf8.h>

#include "core/index/filter.h"
#include "core/index/query.h"
#include "tests/support/containers.h"
#include "tests/support/oracle.h"
#include "tests/support/random_text.h"
#include "utf8grep/compressor/compress.h"

enum { HASH_ROWS = 8192, ROWS = ZONE_COUNT + HASH_ROWS };
static const filter_shape shape = {ZONE_COUNT, HASH_ROWS};

typedef struct {
    uint8_t first[ROWS], second[ROWS];
} line_filters;

static bool holds(const query_term *term, const line_filters *line) {
    if (term->kind == TERM_HASH || term->kind == TERM_ZONE) {
        const uint32_t row =
            term->kind == TERM_HASH ? hash_row(shape, term->key) : zone_row(shape, term->key);
        return line->first[row] || line->second[row];
    }
    for (const query_term *child = term->first_child; child; child = child->next_sibling) {
        if (holds(child, line) == (term->kind == TERM_ANY)) {
            return term->kind == TERM_ANY;
        }
    }
    return term->kind == TERM_ALL;
}

// The line is cut into two blocks at `cut`, unless that leaves too little on a side.
static bool passes(index_query *query, const void *line, size_t length, size_t cut) {
    static line_filters filters;
    buffer text = {0};
    block_lead lead = {0};
    append_bytes(&text, line, length);
    memset(text.bytes + length, 0, BUFFER_PADDING);
    cut = cut >= sizeof lead && cut < length ? cut : length;
    filter_block(&(block_view){.text = text.bytes, .length = cut}, shape, filters.first);
    memcpy(&lead, text.bytes + cut - min_size(cut, sizeof lead), sizeof lead);
    filter_block(&(block_view){.lead = lead, .text = text.bytes + cut, .length = length - cut}, shape,
                 filters.second);
    buffer_free(&text);
    return !index_query_root(query) || holds(index_query_root(query), &filters);
}

static regex *parsed(const char *text, size_t length, regex_options options) {
    cz_error error;
    regex *pattern = regex_new(&(regex_source){text, length}, 1, &options, &error);
    assert_non_null(pattern);
    return pattern;
}

static void every_line_that_the_oracle_selects_passes(void **state) {
    (void)state;
    random_source source = random_start();
    uint64_t selected = 0, ruled_out = 0;
    for (uint32_t round = 0; round < 3000 + scaled_count(30000); round++) {
        random_pattern *model = random_pattern_new(&source, random_between(&source, 2, 14));
        regex *pattern = parsed(model->text, model->length, model->options);
        index_query *query = index_query_new(pattern);
        const size_t length = index_query_root(query) ? 600 : 0;
        const random_text text = random_text_new(&source, model, length, false);
        const oracle_result expected = oracle_search(model, text.bytes, length);
        for (const oracle_line *line = expected.lines; line < expected.lines + expected.line_count; line++) {
            const bool passed =
                passes(query, text.bytes + line->start, line->length, random_below(&source, line->length));
            if (line->selected && !passed) {
                random_pattern_show(model);
                fail_msg("round %u hides: %.*s", round, (int)line->length, text.bytes + line->start);
            }
            selected += line->selected;
            ruled_out += !passed;
        }
        free(expected.lines);
        free(text.bytes);
        index_query_free(query);
        regex_free(pattern);
        random_pattern_free(model);
    }
    print_message("%llu lines selected, %llu ruled out\n", (unsigned long long)selected,
                  (unsigned long long)ruled_out);
    assert_true(selected > 1000 && ruled_out > 1000);
}

static void each_kind_of_pattern_rules_out_a_line(void **state) {
    (void)state;
    static const struct {
        const char *pattern, *matching, *other;
    } cases[] = {
        {"needle", "a needle", "a needl e"},
        {"(?i)NeEdLe", "nEEDLE", "noodle"},
        {"(?i)kelvins", "\u212Aelvin\u017F", "kelvin\u2122"},
        {"(?i)привет", "ПРИВЕТ", "привал"},
        {"(?i)вода", "\u1C80ода", "воля"},
        {"(?i)straße", "STRA\u1E9EE", "strasse"},
        {"first.*second", "first, second", "first, third"},
        {"alpha\nbravo\ncharlie", "bravo", "delta"},
        {"foo(bar|baz)qux", "foobazqux", "foobar qux"},
        {"colou?r", "color", "colon"},
        {"gr[ae]y fox", "grey fox", "gruy fox"},
        {"id=[0-9]x", "id=7x", "id=ax"},
        {"(ab){3,}c", "ababababc", "ababc"},
        {"hel+o world", "hellllllo world", "hello there"},
        {"^\\bword\\b \\bmore$", "word more", "word less"},
        {"(?<=token=)\\w+", "token=1", "taken=1"},
        {"(?!needle)\\w+(thread)", "a_thread", "needle"},
        {"(prefix)\\1suffix", "prefixprefixsuffix", "prefixprefix"},
        {"\\p{Greek}", "λ", "Ünïcode \u2122 日本語"},
        {"\\p{Han}+", "\U00020000", "かな"},
        {"日", "日", "旦"},
        {"[^\\x00-\\x7F]", "\U0010FFFF", "plain"},
        {"(?-u:\\xFF\\xFEabc)",
         "\xFF\xFE"
         "abc",
         "\xFF\xFE"
         "abd"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *matching = cases[index].matching, *other = cases[index].other;
        regex *pattern = parsed(cases[index].pattern, strlen(cases[index].pattern), (regex_options){0});
        index_query *query = index_query_new(pattern);
        for (size_t cut = 0; cut < strlen(matching); cut++) {
            if (!passes(query, matching, strlen(matching), cut) || passes(query, other, strlen(other), cut)) {
                fail_msg("%s, cut at %zu", cases[index].pattern, cut);
            }
        }
        index_query_free(query);
        regex_free(pattern);
    }
}

static void some_patterns_require_nothing(void **state) {
    (void)state;
    static const char *const patterns[] = {"",        "four",        "needle|x",  "(needle)?",
                                           "\\w{20}", "[a-z]{4}ing", "(?!needle)"};
    for (size_t index = 0; index < COUNT_OF(patterns); index++) {
        regex *pattern = parsed(patterns[index], strlen(patterns[index]), (regex_options){0});
        index_query *query = index_query_new(pattern);
        assert_null(index_query_root(query));
        index_query_free(query);
        regex_free(pattern);
    }
}

// Each level of repeats multiplies the work by nine.
static void a_pattern_that_is_too_much_work_hides_nothing(void **state) {
    (void)state;
    buffer text = {0};
    for (int part = 0; part < 60; part++) {
        const char *next = part < 30 ? "(aaaaaa|b" : "aaaaa){5,9}";
        append_bytes(&text, next, strlen(next));
    }
    regex *pattern = parsed((const char *)text.bytes, text.length, (regex_options){0});
    buffer_free(&text);
    index_query *query = index_query_new(pattern);
    assert_true(passes(query, "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", 30, 0));
    index_query_free(query);
    regex_free(pattern);
}

// By docs/formats.md, at every place.
static void filter_slowly(const uint8_t *text, size_t length, uint8_t *bits) {
    for (size_t at = 0; at < length; at++) {
        uint64_t gram = 0;
        for (size_t part = 0; part < 5 && at + 5 <= length; part++) {
            gram |= (uint64_t)(text[at + part] | 0x20 | (text[at + part] >= 0xC0)) << 8 * part;
        }
        UChar32 character;
        size_t next = at;
        U8_NEXT(text, next, length, character);
        for (const uint64_t *key = (uint64_t[]){gram, character >= 0x80 ? character : 0}, *end = key + 2;
             key < end; key++) {
            bits[ZONE_COUNT + (((*key << 24) * 0x9E3779B185EBCA87 >> 32) * HASH_ROWS >> 32)] |= *key != 0;
        }
        if (character >= 0x80) {
            bits[character < 0x3400    ? character / 16
                 : character < 0x20000 ? 780 + character / 256
                                       : 1290 + character / 65536] = 1;
        }
    }
}

static void a_filter_from_the_sequences_is_that_of_the_text(void **state) {
    (void)state;
    random_source source = random_start();
    buffer scratch = {0};
    for (uint32_t round = 0; round < 300; round++) {
        static uint8_t text[4 + 9000 + BUFFER_PADDING], block[10000], ours[ROWS], expected[ROWS];
        random_pattern *model = random_pattern_new(&source, 8);
        const size_t length = random_between(&source, 1, RANDOM_ITEM(&source, ((uint32_t[]){30, 9000})));
        const random_text made = random_text_new(&source, model, 4 + length, true);
        block_view view = {.text = text + 4, .sequences = block, .length = length};
        memcpy(text, made.bytes, 4 + length);
        memcpy(&view.lead, text, 4);
        assert_true((round % 2 ? compress_fast : compress_high)(view.text, length, round % 3, block,
                                                                &view.size, &scratch, &(cz_error){0}));
        filter_block(&view, shape, ours);
        filter_slowly(text, 4 + length, memset(expected, 0, ROWS));
        assert_memory_equal(ours, expected, ROWS);
        free(made.bytes);
        random_pattern_free(model);
    }
    buffer_free(&scratch);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_filter_from_the_sequences_is_that_of_the_text),
                                       cmocka_unit_test(every_line_that_the_oracle_selects_passes),
                                       cmocka_unit_test(each_kind_of_pattern_rules_out_a_line),
                                       cmocka_unit_test(some_patterns_require_nothing),
                                       cmocka_unit_test(a_pattern_that_is_too_much_work_hides_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
