// UTF-8 tries by brute force, and multiplexing against its definition and the thesis.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/regex/multiplex.h"
#include "core/regex/queries.h"
#include "core/regex/unicode/unicode.h"
#include "core/regex/unicode/utf8_trie.h"
#include "tests/support/oracle.h"

static regex *parse(const char *text, regex_options options) {
    cz_error error;
    regex *pattern = regex_new(&(regex_source){text, strlen(text)}, 1, &options, &error);
    assert_non_null(pattern);
    return pattern;
}

static bool spells(utf8_level level, const uint8_t *bytes, size_t length) {
    for (size_t index = 0; length > 0 && index < level.count; index++) {
        if (byte_set_has(&level.branches[index].bytes, bytes[0])) {
            return length == 1 || spells(level.branches[index].next, bytes + 1, length - 1);
        }
    }
    return false;
}

// Also checks that the branches are disjoint, ordered and of the right depth.
static uint64_t count_spellings(utf8_level level, size_t length) {
    uint64_t total = 0;
    byte_set seen = {0};
    uint32_t lowest = 0;
    for (const utf8_branch *branch = level.branches; level.count && branch < level.branches + level.count;
         branch++) {
        while (lowest < 256 && !byte_set_has(&branch->bytes, lowest)) {
            lowest++;
        }
        const uint32_t size = byte_set_size(&seen) + byte_set_size(&branch->bytes);
        byte_set_unite(&seen, &branch->bytes);
        assert_true(byte_set_size(&seen) == size && lowest < 256 &&
                    (branch->next.count == 0) == (length == 1));
        total +=
            byte_set_size(&branch->bytes) * (length == 1 ? 1 : count_spellings(branch->next, length - 1));
    }
    return total;
}

// Every member is spelled, and there are no more spellings than members.
static void check_trie(char_set set, bool unicode) {
    arena memory = {0};
    const utf8_trie trie = utf8_trie_new(&memory, set, unicode);
    for (size_t index = 0; index < set.count; index++) {
        for (uint32_t member = set.ranges[index].first; member <= set.ranges[index].last; member++) {
            uint8_t bytes[4];
            const size_t length = oracle_encode(member, !unicode, bytes);
            if (!spells(trie.by_length[length - 1], bytes, length)) {
                fail_msg("U+%04X is missing", member);
            }
        }
    }
    uint64_t spellings = 0;
    for (size_t length = 1; length <= 4; length++) {
        spellings += count_spellings(trie.by_length[length - 1], length);
    }
    assert_int_equal(spellings, char_set_size(set));
    arena_free(&memory);
}

static void tries_spell_their_sets(void **state) {
    static const char *const classes[] = {".",       "\\w",     "\\W", "\\d",
                                          "\\p{Lu}", "\\p{Cn}", "\\n", "\\x{10FFFF}"};
    for (size_t index = 0; index < 2 * COUNT_OF(classes) - 1; index++) {
        regex *pattern = parse(classes[index / 2], (regex_options){.bytes = index % 2});
        check_trie(pattern->root->set, pattern->unicode);
        regex_free(pattern);
    }
    for (uint32_t round = 0; round < 200; round++) {
        arena memory = {0};
        char_set_builder builder = {0};
        for (uint32_t count = random_between(*state, 1, 12); count > 0; count--) {
            const uint32_t first =
                random_below(*state, 0x110000 >> random_below(*state, 14)) & ~0U << random_below(*state, 13);
            char_set_add_range(&builder, first, first + random_below(*state, 1U << random_below(*state, 15)));
        }
        check_trie(char_set_intersection(&memory, char_set_build(&memory, &builder), char_set_universe(true)),
                   true);
        arena_free(&memory);
    }
    arena memory = {0};
    // The well-formed sequences of the Unicode Standard's table 3-7: E0, E1-EC with EE-EF, and ED.
    assert_int_equal(utf8_trie_new(&memory, char_set_universe(true), true).by_length[2].count, 3);
    arena_free(&memory);
}

static void check_level_is_kept_apart(utf8_level level, const byte_alphabet *alphabet) {
    for (size_t index = 0; index < level.count; index++) {
        byte_set codes[2] = {0};
        for (uint32_t byte = 0; byte < 256; byte++) {
            byte_set_add(&codes[byte_set_has(&level.branches[index].bytes, byte)], alphabet->code_of[byte]);
        }
        assert_int_equal(byte_set_size(&codes[0]) + byte_set_size(&codes[1]), alphabet->code_count);
        check_level_is_kept_apart(level.branches[index].next, alphabet);
    }
}

// Two characters have the same code exactly when they are in the same classes.
static void check_character_codes(const char_alphabet *alphabet, const set_table *classes) {
    uint64_t *signatures = memory_new(alphabet->code_count, sizeof *signatures);
    signatures[alphabet->other_code] = 1;
    for (size_t run = 0; run < alphabet->run_count; run++) {
        const uint32_t code = alphabet->runs[run].code;
        const char_range span = {alphabet->runs[run].first, run + 1 < alphabet->run_count
                                                                ? alphabet->runs[run + 1].first - 1
                                                                : 0x10FFFF};
        uint64_t signature = 1;
        for (size_t index = 0; index < classes->count; index++) {
            const char_set set = classes->sets[index];
            const size_t next = char_set_seek(set, span.first);
            const bool inside = char_set_within((char_set){&span, 1}, set);
            assert_true(inside || next == set.count || set.ranges[next].first > span.last);
            signature = signature << 1 | inside;
        }
        signature = signature == UINT64_C(1) << classes->count ? 1 : signature;
        assert_true(signatures[code] == 0 || signatures[code] == signature);
        assert_true((run == 0 || alphabet->runs[run - 1].code != code) &&
                    (code == NEWLINE_CODE) == (span.first == '\n'));
        signatures[code] = signature;
    }
    for (uint32_t code = 0; code < alphabet->code_count; code++) {
        for (uint32_t other = 0; other < code; other++) {
            assert_true(signatures[code] != 0 && signatures[code] != signatures[other]);
        }
    }
    free(signatures);
}

static void codes_keep_classes_apart(void **state) {
    for (uint32_t round = 0; round < 300; round++) {
        random_pattern *model = random_pattern_new(*state, 8);
        regex *pattern = parse(model->text, model->options);
        arena *memory = &pattern->memory;
        set_table classes = {0};
        regex_collect_classes(pattern->root, &classes);
        set_table_add(&classes, char_set_range(memory, '\n', '\n'));
        if (regex_assertions(pattern->root) & WORD_ASSERTIONS) {
            set_table_add(&classes, pattern->word);
        }
        if (regex_assertions(pattern->root) & ASSERTION_BIT(ASSERT_LINE_END_OR_CRLF)) {
            set_table_add(&classes, char_set_range(memory, '\r', '\r'));
        }
        const byte_alphabet bytes = multiplex_bytes(pattern, pattern->root);
        assert_int_equal(bytes.code_of['\n'], NEWLINE_CODE);
        for (size_t index = 0; index < classes.count; index++) {
            const utf8_trie trie = utf8_trie_new(memory, classes.sets[index], pattern->unicode);
            for (size_t level = 0; level < COUNT_OF(trie.by_length); level++) {
                check_level_is_kept_apart(trie.by_length[level], &bytes);
            }
        }
        const char_alphabet characters = multiplex_characters(memory, pattern, pattern->root);
        if (classes.count < 64) {
            check_character_codes(&characters, &classes);
        }
        set_table_free(&classes);
        regex_free(pattern);
        random_pattern_free(model);
    }
}

// Section 3.3 finds seven classes; LF is the eighth. Section 4.1.2 needs three streams for its example.
static void the_thesis_examples(void **state) {
    (void)state;
    static const char *const groups[] = {"\n", "ab", "fghoqrs", "ce", "d", "j", "p", "ikt0"};
    regex *pattern = parse("[a-e]+[c-ho-s]djp", (regex_options){0});
    const byte_alphabet alphabet = multiplex_bytes(pattern, pattern->lines);
    byte_set codes = {0};
    for (size_t index = 0; index < COUNT_OF(groups); index++) {
        for (const char *member = groups[index]; *member; member++) {
            byte_set_add(&codes, alphabet.code_of[(uint8_t)*member]);
        }
        assert_int_equal(byte_set_size(&codes), index + 1);
    }
    assert_true(alphabet.code_count == 8 && alphabet.streams == 3);
    regex_free(pattern);
    pattern = parse("你a", (regex_options){0});
    assert_int_equal(multiplex_bytes(pattern, pattern->lines).streams, 3);
    regex_free(pattern);
}

// Three of the four marked rows differ because Hiragana and the digits have grown since Unicode 10. The other
// has four classes (Hiragana, white space, LF and the rest), which fit in two streams.
static void appendix_a_stream_counts(void **state) {
    (void)state;
    const bool same_tables = strncmp(unicode_version(), "15.", 3) == 0;
    static const struct {
        uint32_t character_streams, byte_streams;
        const char *text;
    } rows[] = {
        {1, 1, "a*"},
        {1, 1, "b*"},
        {2, 2, "a"},
        {2, 2, "ti"},
        {2, 2, "[a-z]"},
        {2, 2, "[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}"},
        {3, 3, "title"},
        {3, 3, "first"},
        {3, 3, "[a-z]{4}ing"},
        {3, 3, "[a-z][a-z0-9]*@[a-z0-9]*\\.[a-z0-9]*"},
        {4, 4, "interesting"},
        {4, 4, "astonishing"},
        {4, 4,
         "((http|ftp|https)://)(([a-zA-Z0-9\\._-]+\\.[a-zA-Z]{2,6})|([0-9]{1,3}\\.[0-9]{1,3}\\.[0-9]{1,3}\\."
         "[0-9]{1,3}))(:[0-9]{1,4})*(/[a-zA-Z0-9\\&%_\\./-~-]*)?"},
        {4, 4, "[0-9][a-z][A-Z][b-c]\\.\\*abc"},
        {5, 5, "Professional wrestling career"},
        {5, 5, "The Colossal Connection \\(1989–1990\\)"},
        {5, 5, "[A-Z][a-z]ofessional wrestling car[a-zA-Z]er"},
        {6, 6, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"},
        {1, 1, "\\w*"},
        {2, 3, "\\u4F60"},
        {2, 5, "\\p{sc=Hira}"}, // thesis: 2, 4
        {2, 4, "\\s"},
        {2, 5, "\\p{sc=Hira}|\\p{Whitespace}"},
        {2, 6, "\\d"},
        {2, 6, "\\p{greek}"},
        {2, 7, "\\w"},
        {3, 4, "[\\u4E00-\\u9FA5]\\u4F60\\u597D"},
        {2, 5, "\\p{sc=Hira}\\p{Whitespace}"}, // thesis: 3, 5
        {3, 7, "\\d\\u4F60\\u597D"},           // thesis: 3, 6
        {3, 7, "\\w\\d\\s"},
        {4, 5, "\\p{sc=Hira}[\\u4E00-\\u5000]\\u4F60\\u597D\\u6211\\u4EEC\\u5927\\u5BB6"},
        {4, 7, "\\d\\u4F60\\u597D\\u4F61\\u4F62\\u4F63\\u4F64"}, // thesis: 4, 6
        {4, 7, "\\w\\d\\s[\\u4E00-\\u9FA5]\\u4F60\\u597D\\u6211\\u4EEC\\u5927\\u5BB6"},
    };
    size_t differences = 0;
    for (size_t index = 0; index < COUNT_OF(rows); index++) {
        regex *pattern = parse(rows[index].text, (regex_options){0});
        const char_alphabet characters = multiplex_characters(&pattern->memory, pattern, pattern->lines);
        const byte_alphabet bytes = multiplex_bytes(pattern, pattern->lines);
        const bool pinned = same_tables || rows[index].character_streams == rows[index].byte_streams;
        if (characters.streams != rows[index].character_streams ||
            (pinned && bytes.streams != rows[index].byte_streams)) {
            print_error("%s has %u character codes and %u byte codes\n", rows[index].text,
                        characters.code_count, bytes.code_count);
            differences++;
        }
        regex_free(pattern);
    }
    assert_int_equal(differences, 0);
}

int main(void) {
    random_source source = random_start();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(tries_spell_their_sets, &source),
        cmocka_unit_test_prestate(codes_keep_classes_apart, &source),
        cmocka_unit_test(the_thesis_examples),
        cmocka_unit_test(appendix_a_stream_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
