// The generated Unicode tables against ICU, and set arithmetic against its definition.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include "core/base/utf8.h"
#include "core/regex/unicode/unicode.h"
#include "core/regex/unicode/unicode_tables.h"
#include "tests/support/oracle.h"
#include "tests/support/unicode_version.h"

// Another version of Unicode gives a few of the characters that both have another class. From 15.1 to 16, a
// class gained or lost at most 39, and a fifth of its size.
static uint32_t tolerance(uint32_t size) {
    return same_unicode_as_icu() ? 0 : size / 4 < 64 ? size / 4 : 64;
}

static bool is_comparable(uint32_t character) {
    static const USet *added;
    added = added ? added : characters_of_one_version();
    return same_unicode_as_icu() ||
           (u_isdefined((UChar32)character) && !uset_contains(added, (UChar32)character));
}

static void check_set(char_set set, const char *icu_pattern) {
    USet *differences = differences_from_icu(set, icu_pattern);
    uint32_t count = 0;
    for (int32_t index = 0; index < uset_getItemCount(differences); index++) {
        UChar32 first, last;
        UErrorCode status = U_ZERO_ERROR;
        uset_getItem(differences, index, &first, &last, NULL, 0, &status);
        for (UChar32 character = first; character <= last; character++) {
            count += is_comparable((uint32_t)character);
        }
    }
    uset_close(differences);
    if (count > tolerance(char_set_size(set))) {
        fail_msg("differs from %s in %u characters", icu_pattern, count);
    }
}

static bool icu_knows(const unicode_name *row) {
    // ICU leaves out the contributory properties and Perl's L&, and an older one lacks new scripts and
    // blocks.
    if (row->kind == PROPERTY_BINARY) {
        return u_getPropertyEnum(row->name) != UCHAR_INVALID_CODE;
    }
    if (row->kind == PROPERTY_CATEGORY) {
        return strcmp(row->name, "l&") != 0;
    }
    if (row->kind >= PROPERTY_GRAPHEME_BREAK && row->kind <= PROPERTY_SENTENCE_BREAK) {
        return same_unicode_as_icu();
    }
    const UProperty property = row->kind == PROPERTY_BLOCK ? UCHAR_BLOCK : UCHAR_SCRIPT;
    return row->kind <= PROPERTY_BLOCK &&
           (same_unicode_as_icu() || u_getPropertyValueEnum(property, row->name) != UCHAR_INVALID_CODE);
}

static void every_name_agrees_with_icu(void **state) {
    (void)state;
    static const char *const prefixes[] = {
        [PROPERTY_BINARY] = "",        [PROPERTY_CATEGORY] = "gc=",
        [PROPERTY_SCRIPT] = "sc=",     [PROPERTY_SCRIPT_EXTENSIONS] = "scx=",
        [PROPERTY_BLOCK] = "blk=",     [PROPERTY_GRAPHEME_BREAK] = "gcb=",
        [PROPERTY_WORD_BREAK] = "wb=", [PROPERTY_SENTENCE_BREAK] = "sb="};
    size_t checked = 0;
    for (const unicode_name *row = unicode_names; row < unicode_names + unicode_name_count; row++) {
        if (!icu_knows(row)) {
            continue;
        }
        char name[80], icu_pattern[96];
        snprintf(name, sizeof name, "%s%s", prefixes[row->kind], row->name);
        snprintf(icu_pattern, sizeof icu_pattern, "[\\p{%s}]", name);
        char_set set;
        bool negated;
        assert_true(unicode_property(name, strlen(name), UNICODE_STANDARD, &set, &negated) && !negated);
        check_set(set, icu_pattern);
        checked++;
    }
    assert_true(checked > 1000);
}

static void loose_and_compatible_names(void **state) {
    (void)state;
    static const char *const names[][2] = {
        {"greek", "[\\p{sc=Greek}]"},
        {"IsGreek", "[\\p{sc=Greek}]"},
        {"InGreek", "[\\u0370-\\u03FF]"},
        {"Script : HIRA", "[\\p{sc=Hira}]"},
        {"Whitespace", "[\\p{White_Space}]"},
        {"uppercase-letter", "[\\p{Lu}]"},
        {"L&", "[\\p{LC}]"},
        {"Any", "[\\p{Any}]"},
        {"Assigned", "[\\P{Cn}]"},
        {"ASCII", "[\\p{ASCII}]"},
        {"word", ORACLE_WORD},
        {"alnum", "[[:alnum:]]"},
        {"blank", "[[:blank:]]"},
        {"graph", "[[:graph:]]"},
        {"print", "[[:print:]]"},
        {"punct", "[\\p{P}]"},
    };
    char_set set;
    bool negated;
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        assert_true(
            unicode_property(names[index][0], strlen(names[index][0]), UNICODE_STANDARD, &set, &negated));
        check_set(set, names[index][1]);
    }
    assert_true(unicode_posix_class("punct", 5, UNICODE_STANDARD, &set));
    check_set(set, "[\\p{P}[\\p{S}-\\p{Alphabetic}]]");
    assert_false(unicode_property("sc=Lu", 5, UNICODE_STANDARD, &set, &negated));
    assert_false(unicode_property("", 0, UNICODE_STANDARD, &set, &negated));
}

static void case_folding_agrees_with_icu(void **state) {
    (void)state;
    arena memory = {0};
    size_t cased = 0, differences = 0;
    for (UChar32 character = 0; character <= UCHAR_MAX_VALUE; character++) {
        const UChar32 folded = u_foldCase(character, U_FOLD_CASE_DEFAULT);
        if (folded == character || !is_comparable((uint32_t)character) || !is_comparable((uint32_t)folded)) {
            continue;
        }
        const char_set from = unicode_close_over_case(
            &memory, char_set_range(&memory, (uint32_t)character, (uint32_t)character), UNICODE_STANDARD,
            false);
        const char_set to = unicode_close_over_case(
            &memory, char_set_range(&memory, (uint32_t)folded, (uint32_t)folded), UNICODE_STANDARD, false);
        differences += !char_set_equal(from, to);
        cased++;
    }
    for (size_t index = 0; index < unicode_case_link_count; index++) {
        const unicode_case_link link = unicode_case_links[index];
        differences += is_comparable(link.character) && is_comparable(link.next) &&
                       u_foldCase((UChar32)link.character, U_FOLD_CASE_DEFAULT) !=
                           u_foldCase((UChar32)link.next, U_FOLD_CASE_DEFAULT);
    }
    // Unicode 15.1 joined three pairs of old characters, and a pair has two links.
    assert_in_range(differences, 0, same_unicode_as_icu() ? 0 : 6);
    assert_true(cased > 1000);
    check_set(unicode_close_over_case(&memory, char_set_range(&memory, 'k', 'k'), UNICODE_STANDARD, true),
              "[Kk]");
    arena_free(&memory);
}

static void validity_agrees_with_icu(void **state) {
    static const uint8_t edges[] = {0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF,
                                    0xE0, 0xE1, 0xED, 0xEF, 0xF0, 0xF1, 0xF4, 0xF5, 0x80, 0xBF, 0x90};
    uint32_t valid = 0;
    for (uint32_t round = 0; round < 400000; round++) {
        uint8_t text[52];
        memset(text, 'a', sizeof text);
        const int32_t length = (int32_t)random_below(*state, 49);
        uint8_t *at = text + random_below(*state, (uint32_t)length + 1);
        for (uint32_t left = random_between(*state, 2, 4); left; left--) {
            *at++ = RANDOM_ITEM(*state, edges);
        }
        UChar32 character = 0;
        for (int32_t index = 0; index < length && character >= 0;) {
            U8_NEXT(text, index, length, character);
        }
        assert_int_equal(utf8_is_valid(text, (size_t)length), character >= 0);
        valid += character >= 0;
    }
    assert_in_range(valid, 10000, 390000);
}

// The members of a set below 64 are the bits of a word.
static char_set set_of(arena *memory, uint64_t bits) {
    char_set_builder builder = {0};
    for (uint32_t step = 0; step < 128; step++) {
        const uint32_t member = step * 37 % 64;
        if (bits >> member & 1) {
            char_set_add_range(&builder, member, member);
        }
    }
    return char_set_build(memory, &builder);
}

static void set_arithmetic(void **state) {
    for (uint32_t round = 0; round < 2000; round++) {
        arena memory = {0};
        const uint64_t mask = round % 3 ? UINT64_MAX : random_next(*state) >> round % 64;
        const uint64_t a = random_next(*state) & mask, b = random_next(*state) | (round % 2 ? mask : 0);
        const char_set left = set_of(&memory, a), right = set_of(&memory, b);
        assert_true(char_set_equal(char_set_union(&memory, left, right), set_of(&memory, a | b)));
        assert_true(char_set_equal(char_set_intersection(&memory, left, right), set_of(&memory, a & b)));
        assert_true(char_set_equal(char_set_difference(&memory, left, right), set_of(&memory, a & ~b)));
        assert_int_equal(char_set_within(left, right), (a & ~b) == 0);
        assert_int_equal(char_set_size(left), __builtin_popcountll(a));
        assert_int_equal(char_set_has(left, round % 64), a >> round % 64 & 1);
        arena_free(&memory);
    }
}

int main(void) {
    random_source source = random_start();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_name_agrees_with_icu),
        cmocka_unit_test(loose_and_compatible_names),
        cmocka_unit_test(case_folding_agrees_with_icu),
        cmocka_unit_test_prestate(validity_agrees_with_icu, &source),
        cmocka_unit_test_prestate(set_arithmetic, &source),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
