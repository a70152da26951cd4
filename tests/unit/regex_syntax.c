// What each piece of syntax means, and what each mistake is told. Lines are decided through PCRE2.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/regex/dialects/print.h"
#include "core/regex/syntax/parse.h"

// `flags` are grep's letters, with b for --no-unicode and g for the reading of GNU grep.
static regex *parse(const char *flags, const char *text, cz_error *error) {
    const regex_options options = {
        .syntax = strchr(flags, 'G')   ? SYNTAX_BASIC
                  : strchr(flags, 'F') ? SYNTAX_FIXED
                  : strchr(flags, 'P') ? SYNTAX_PERL
                                       : SYNTAX_EXTENDED,
        .ignore_case = strchr(flags, 'i'),
        .whole_word = strchr(flags, 'w'),
        .whole_line = strchr(flags, 'x'),
        .bytes = strchr(flags, 'b'),
        .raw_lines = strchr(flags, 'U'),
        .gnu = strchr(flags, 'g'),
    };
    return regex_new(&(regex_source){text, strlen(text)}, 1, &options, error);
}

// Where the match starts, or -1.
static int64_t find(const regex *pattern, const regex_node *tree, const char *line) {
    char *printed = regex_print(pattern, tree, DIALECT_PCRE2, NULL);
    int status;
    size_t offset;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)printed, PCRE2_ZERO_TERMINATED,
                                     regex_pcre2_options(pattern, tree), &status, &offset, NULL);
    if (!code) {
        fail_msg("PCRE2 error %d in %.200s", status, printed);
    }
    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
    status = pcre2_match(code, (PCRE2_SPTR)line, strlen(line), 0, 0, match, NULL);
    assert_true(status >= PCRE2_ERROR_NOMATCH);
    const int64_t start = status < 0 ? -1 : (int64_t)pcre2_get_ovector_pointer(match)[0];
    pcre2_match_data_free(match);
    pcre2_code_free(code);
    free(printed);
    return start;
}

typedef struct {
    const char *flags, *pattern;
    const char *selected, *rejected; // a line each, or NULL
} example;

static void check_examples(const example *examples, size_t count) {
    for (const example *row = examples; row < examples + count; row++) {
        cz_error error;
        regex *pattern = parse(row->flags, row->pattern, &error);
        if (!pattern) {
            fail_msg("%s", error.message);
            return;
        }
        if ((row->selected && find(pattern, pattern->lines, row->selected) < 0) ||
            (row->rejected && find(pattern, pattern->lines, row->rejected) >= 0)) {
            fail_msg("-%s %s", row->flags, row->pattern);
        }
        regex_free(pattern);
    }
}

static void extended_syntax(void **state) {
    (void)state;
    static const example examples[] = {
        {"x", "a{,3}", "aaa", "aaaa"},
        {"x", "a{,}", "aaaa", "a{,}"},
        {"x", "a{", "a{", "a"},
        {"x", "a{1,x}", "a{1,x}", "a"},
        {"x", "a**", "aa", "a*"},
        {"x", "a{2}{3}", "aaaaaa", "aaaa"},
        {"x", "a*+a", "aa", ""},
        {"x", "a+?", "aa", ""},
        {"x", "*a", "a", "*a"},
        {"", "^*a", "ba", "b"},
        {"x", "a|", "", "b"},
        {"x", "(|a)b()", "b", "a"},
        {"x", "a)", "a)", "a"},
        {"", "a^b", NULL, "a^b"},
        {"x", "\\q\\.", "q.", "qx"},
        {"x", "\\`a\\'", "a", "b"},
        {"x", "\\t\\x41\\x{4F60}", "\tA你", NULL},
        {"x", "\\u00e9\\u{1F600}", "é😀", NULL},
        {"x", "a(?i)b|c", "C", "Ab"},
        {"x", "(a(?i)b)c", "aBc", "aBC"},
        {"x", "(?x) a + \\  b # c", "aa b", "a+ b"},
        {"x", "a(?#note)+", "aa", NULL},
        {"x", "(?P<a>x)(?<b>y)(?'c'z)", "xyz", NULL},
        {"x", "a\nb", "b", ""},
        {"", "a\n", "z", NULL},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void brackets(void **state) {
    (void)state;
    static const example examples[] = {
        {"x", "[]a]+", "]a", "["},          {"x", "[^]a]", "b", "]"},
        {"x", "[a-]+", "a-", "b"},          {"x", "[+--]", ",", "."},
        {"x", "[--/]", ".", ","},           {"x", "[[a]+", "[a", "]"},
        {"x", "[[=a=][.-.]]+", "a-", "="},  {"x", "[a-[.d.]]", "c", "e"},
        {"x", "[[.].]]", "]", "."},         {"x", "[^\\]+", "a]", "\\"},
        {"x", "[\\]a]+", "]a", "\\"},       {"x", "[\\q]+", "\\q", NULL},
        {"x", "[\\w-.]+", "é-.", ","},      {"x", "[[:alpha:][:digit:]]+", "é1", "٣"},
        {"x", "[[:punct:]]+", "+€!", "a"},  {"x", "[a&&]+", "a&", NULL},
        {"x", "[a-z&&[^aeiou]]", "b", "e"}, {"x", "[[a-z]--[aeiou]]", "b", "e"},
        {"x", "[\\w--\\d--_]", "a", "_"},   {"x", "[[[:alpha:]]&&\\p{Greek}]", "α", "a"},
        {"x", "[^a-c--b]", "b", "a"},       {"", "[^a]", "\r", "a\n"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void basic_and_fixed_syntax(void **state) {
    (void)state;
    static const example examples[] = {
        {"Gx", "\\(a\\|b\\)\\{2\\}c\\+d\\?", "abcc", "ac"},
        {"Gx", "(a|b){2}+?", "(a|b){2}+?", "aa"},
        {"Gx", "*a", "*a", "a"},
        {"Gx", "^*a", "*a", "a"},
        {"Gx", "\\(*a\\)", "*a", "a"},
        {"Gx", "\\{1\\}", "{1}", ""},
        {"Gx", "a^b$c", "a^b$c", NULL},
        {"Gx", "^^a$$", "^a$", "a"},
        {"G", "\\(^a$\\)\\|^b", "a", "^a$"},
        {"Gx", "\\d\\t\\x41\\p", "dtx41p", NULL},
        {"Gx", "[\\w]+", "\\+", "a+"},
        {"Gx", "[a&&b]", "&", NULL},
        {"Gx", "a\\+\\?", "", "b"},
        {"Gx", "\\(?i\\)", "?i", ""},
        {"G", "\\<\\w\\s\\W", "a ,", "ba ,"},
        {"Fx", "a.*\\[(", "a.*\\[(", NULL},
        {"Fi", "é.", "É.", "Éx"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void perl_syntax(void **state) {
    (void)state;
    static const example examples[] = {
        {"Px", "\\Qa.*\\E+", "a.**", "ab"},
        {"Px", "\\<a\\>", "<a>", "a"},
        {"Px", "\\101\\o{102}\\cI\\N", "AB\té", NULL},
        {"Px", "a{}", "a{}", NULL},
        {"Px", "\\h\\v[\\b]", " \f\b", NULL},
        {"P", "a*+a", NULL, "aaa"},
        {"P", "(?>a|ab)c", "ac", "abc"},
        {"P", "\\Aa\\z", "a\n", "a\r\n"},
        {"Px", "(a)(b)\\g1\\g{-1}", "abab", "abba"},
    };
    check_examples(examples, COUNT_OF(examples));
    cz_error error;
    regex *pattern = parse("P", "ab\\Kc", &error);
    assert_true(pattern->resets_start && pattern->regular);
    assert_int_equal(find(pattern, pattern->root, "abc"), 2);
    regex_free(pattern);
}

static void lines_words_and_case(void **state) {
    (void)state;
    static const example examples[] = {
        {"", "a$", "a\r\n", "a\r"},
        {"U", "a$", "a\n", "a\r\n"},
        {"", "\r$", "a\r\n", NULL},
        {"", "^$", "\r\n", "a\n"},
        {"", "\\B", "\n", "a\n"},
        {"", "\\B", "a\x80\x80z", "é"},
        {"", "\\n|\\s", NULL, "a\n"},
        {"", "^", "\x80", NULL},
        {"", "a.b", "aéb", "a\xFFz"},
        {"", "[^a]", "\xFFz", "\xE4\xBD"},
        {"b", "^..$", "é", "你"},
        {"w", "a",
         "\xFF"
         "a-",
         "aé"},
        {"wb", "a", "aé", "a_"},
        {"w", "-", "a - b", "a-b"},
        {"w", "a|ab", "ab", "abc"},
        {"i", "k", "\u212A", NULL},
        {"i", "ß", "\u1E9E", "ss"},
        {"i", "[^a]", "b", "A"},
        {"i", "\\P{Lu}", "1", "a"},
        {"ib", "\\xE9", "\xE9", "\xC9"},
        {"b", "\\p{L}", "a", "\xE9"},
        {"b", "\xFF", "\xFF", NULL},
        {"", "\\b\\w+\\b \\w{20}", "é ééééééééééaaaaaaaaaa", "é é"},
        {"x", "(\\w\\W\\b){30}|\\w{900}", NULL, "a"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void back_references_and_look_around(void **state) {
    (void)state;
    static const example examples[] = {
        {"", "(\\w)\\1", "éé", "éÉ"},
        {"i", "(\\w)\\1", "\xFFéÉ", "éa"},
        {"G", "\\(a*\\)b\\1$", "aabaa", "baa"},
        {"x", "(a)\\1\n(b)\\1", "bb", "ba"},
        {"x", "(?<n>.)\\k<n>(?P=n)", "aaa", "aab"},
        {"x", "(a)\\10", "aa0", NULL},
        {"", "a(?=b)", "ab", "ac"},
        {"", "a(?!.)", "a\xFF", "aé"},
        {"", "(?<=a.|bcd)x", "a你x", "a\xFFx"},
        {"", "(?<!\\w)$", "a\x80", "aé"},
        {"", "^(?!.*b)",
         "\x80"
         "b",
         "éb"},
        {"", "(?<!.)(?!.)", "\x80\x80", "a\n"},
        {"", "(?<=\\b?a)b", "ab", "b"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void forms_of_other_tools(void **state) {
    (void)state;
    static const example examples[] = {
        {"x", "\\U000000e9\\U{1F600}[\\U00000041]\\N{U+42}", "é😀AB", NULL},
        {"", "\\b{start}cat\\b{end}", "a cat", "écat"},
        {"", "\\b{start-half}-\\b{end-half}", "a - b", "a-"},
        {"", "\\b{2}a", "a", "ba"},
        {"x", "\\p{sb=Lower}\\p{Word_Break=Numeric}\\P{gcb=Extend}", "a1b", "a1\u0301"},
        {"x", "(?i-u)k", "K", "\u212A"},
        {"x", "(?-u)\\w", "a", "é"},
        {"x", "(?-u)..", "é", "你"},
        {"x", "(?-u:\\xFF).\\w", "\xFF你é", "ÿ你é"},
        {"x", "(?i-u)é(?u)é", "éÉ", "ÉÉ"},
        {"", "(?-u)\\ba", "éa", "ba"},
        {"", "(?-u:\\b)a\\b", "éa", "éaé"},
        {"", "(?-u:\\B)-\\b", "é-é", "a-é"},
        {"w", "(?-u:\\b)a", "a", "éa"},
        {"Px", "(?a)\\w\\W.", "aéé", "ééé"},
        {"P", "(?=1)-?1", "x 1", "x"},
        {"P", "(?>\\w+?)!", "ab!", "ab"},
        {"P", "a+(?:b){0,2}+a", "aa", "ab"},
        {"Px", "[|&&;]+", "|&;", NULL},
        {"Px", "[\\w&&\\p{Greek}][a-z--[aeiou]]", "αb", "αa"},
        {"Px", "(?n)(a)(?<b>b)\\1", "abb", "aba"},
        {"Px", "a\\R", "a\f", "a "},
        {"Egx", "[\\/|&&;]+\\d(?i)", "\\&di", NULL},
        {"Egx", "a+?", "", "b"},
        {"Egx", "\xE9.", "\xE9é", "éé"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void escapes_read_as_letters_are_warned_of(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"", "a\\Qb", "position 2: \\Q is no escape in this syntax, and matches a plain Q; -P"},
        {"", "C:\\Users", "\\U is no escape"},
        {"", "\\y", "\\y is no escape"},
        {"", "\\012", "\\0 is no escape"},
        {"", "[\\b]", "a backslash and a plain b"},
        {"", "\\b{wb}", "name no kind of boundary"},
        {"G", "\\d", "\\d is no escape"},
        {"G", "[\\s]", "a backslash and a plain s"},
        {"G", "\\b{start}", "name no kind of boundary"},
        {"Eg", "\\t", "\\t is no escape"},
        {"Eg", "(?i)a", "(? starts a plain group"},
        {"", "\\.\\/\\-\\w[\\]\\d]", NULL},
        {"G", "[\\\\n\\/]\\w", NULL},
        {"F", "\\d", NULL},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        cz_error error;
        regex *pattern = parse(cases[index][0], cases[index][1], &error);
        assert_non_null(pattern);
        const char *expected = cases[index][2], *warning = pattern->warning;
        if (expected ? !warning || !strstr(warning, expected) : warning != NULL) {
            fail_msg("%s: %s", cases[index][1], warning ? warning : "no warning");
        }
        regex_free(pattern);
    }
}

static void check_refusal(const char *flags, const char *text, const char *expected) {
    cz_error error;
    assert_null(parse(flags, text, &error));
    assert_int_equal(error.kind, ERROR_USAGE);
    if (!strstr(error.message, expected)) {
        fail_msg("expected \"%s\" in: %s", expected, error.message);
    }
}

static void errors_give_position_and_cause(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"", "你好(a", "pattern, position 3: unmatched (\n  你好(a\n      ^"},
        {"", "a\nb[c", "pattern 2, position 2: unmatched ["},
        {"", "a\\", "2: trailing backslash"},
        {"", "a{2,1}", "2: the least repeat count"},
        {"", "a{}", "2: malformed repeat"},
        {"", "a{1,2,3}", "2: malformed repeat"},
        {"", "a{32768}", "limit of 32767"},
        {"", "a{1,99999999999999999999}", "limit of 32767"},
        {"", "[z-a]", "2: the range ends before"},
        {"", "[a-\\d]", "cannot end at a class"},
        {"", "[[:alpha:]-z]", "cannot start at a class"},
        {"", "[[:Alpha:]]", "2: unknown character class"},
        {"", "[:alpha:]", "needs outer brackets"},
        {"", "[[:alpha]", "no closing :]"},
        {"", "[[.ab.]]", "one character"},
        {"", "[\\p{Elvish}]", "2: unknown Unicode property"},
        {"", "\\p{L", "malformed property"},
        {"", "\\u12", "\\uHHHH"},
        {"", "\\x{110000}", "10FFFF"},
        {"b", "\\x{100}", "not one byte"},
        {"F", "a\xFF", "2: byte 0xFF is not valid UTF-8"},
        {"", "(a\\1)", "3: back-reference"},
        {"", "(a)\n\\1", "pattern 2"},
        {"", "\\k<n>", "back-reference"},
        {"", "(?<n>a)(?<n>b)", "two groups"},
        {"", "(?<1>a)", "a group name"},
        {"", "(?R)", "3: unknown flag"},
        {"", "(?i", "1: unmatched ("},
        {"b", "(?u)", "--no-unicode"},
        {"", "(?-u)[é]", "7: this character is not one byte"},
        {"", "\\b(?-u:\\xFF)", "1: where (?-u) matches bytes"},
        {"P", "\\b{wb}", "unsupported kind of boundary"},
        {"P", "\\N{DIGIT ONE}", "unsupported escape \\N"},
        {"", "\\U00110000", "10FFFF"},
        {"", "(?<=a+)b", "fixed length"},
        {"G", "a\\)", "2: unmatched \\)"},
        {"G", "a\\{1", "malformed repeat"},
        {"P", "a)", "2: unmatched )"},
        {"P", "(?=a\\K)", "5: \\K is not allowed"},
        {"P", "*a", "nothing to repeat"},
        {"P", "\\X", "unsupported escape \\X"},
        {"P", "[\\]", "unmatched ["},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        check_refusal(cases[index][0], cases[index][1], cases[index][2]);
    }
}

// `opening` `count` times, then "a", then `closing` as often.
static char *nest(const char *opening, const char *closing, size_t count) {
    char *text = memory_new(count * (strlen(opening) + strlen(closing)) + 2, 1), *end = text;
    for (size_t index = 0; index <= 2 * count; index++) {
        end = stpcpy(end, index < count ? opening : index == count ? "a" : closing);
    }
    return text;
}

static void nesting_is_limited(void **state) {
    (void)state;
    static const char *const forms[][2] = {{"(", ")"}, {"(b|c", ")*"}, {"", "{1}"}, {"[a&&", "]"}};
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        char *deep = nest(forms[index][0], forms[index][1], 20000);
        check_refusal("", deep, "nest more than 200 deep");
        free(deep);
        char *allowed = nest(forms[index][0], forms[index][1], NESTING_LIMIT);
        check_examples(&(example){"x", allowed, NULL, "z"}, 1);
        free(allowed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(extended_syntax),
        cmocka_unit_test(brackets),
        cmocka_unit_test(basic_and_fixed_syntax),
        cmocka_unit_test(perl_syntax),
        cmocka_unit_test(lines_words_and_case),
        cmocka_unit_test(back_references_and_look_around),
        cmocka_unit_test(forms_of_other_tools),
        cmocka_unit_test(escapes_read_as_letters_are_warned_of),
        cmocka_unit_test(errors_give_position_and_cause),
        cmocka_unit_test(nesting_is_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
