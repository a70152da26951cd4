// Everyday commands on a text of many chunks, against GNU grep: lists of strings and regexes, spans, and
// output that the workers format. CZGREP_SCALE sets the number of cases, in percent.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/memory.h"
#include "lz1/pack.h"
#include "tests/support/containers.h"

static void put(buffer *to, const char *text) {
    append_bytes(to, text, strlen(text));
}

static void put_word(random_source *source, buffer *to, uint32_t shortest, bool is_ascii) {
    static const char *const letters[] = {"a", "a", "b", "e", "e", "s", "k",
                                          "A", "S", "1", "_", "é", "É", "я"};
    for (uint32_t left = shortest + random_below(source, 1 + random_below(source, 9)); left; left--) {
        put(to, letters[random_below(source, COUNT_OF(letters) - (is_ascii ? 3 : 0))]);
    }
}

static buffer make_text(random_source *source, size_t length) {
    const uint32_t foreign = RANDOM_ITEM(source, ((uint32_t[]){0, 1, 60})),
                   line = RANDOM_ITEM(source, ((uint32_t[]){3, 12, 12, 900}));
    buffer text = {0};
    while (text.length < length) {
        put_word(source, &text, 1, !random_percent(source, foreign));
        put(&text, random_below(source, line)
                       ? RANDOM_ITEM(source, ((const char *[]){" ", " ", " ", "-", ". "}))
                       : RANDOM_ITEM(source, ((const char *[]){"\n", "\n", "\n", "\n\n", "\r\n"})));
    }
    return text;
}

static buffer make_patterns(random_source *source, bool is_plain) {
    static const char *const shapes[][2] = {
        {"", ""},         {"", ""},         {"", " +[a-e]{2,4}"}, {"[ab]+", ""},    {"^", ""},
        {"", "$"},        {"\\<", "\\>"},   {"(e|ks)", "s?"},     {"", ".*1_"},     {"a.*", ""},
        {"(", "|bbbb)+"}, {"\\w*", "[^ ]"}, {"[a-e]+|", "\\b"},   {"(^| )", "[aé]"}};
    const uint32_t count = RANDOM_ITEM(source, ((uint32_t[]){1, 1, 2, 5, 13, 30, 70, is_plain ? 400 : 13}));
    const uint32_t shortest = random_between(source, 1, 6);
    const bool is_ascii = random_percent(source, 70);
    buffer patterns = {0};
    for (uint32_t index = 0; index < count; index++) {
        const char *const *shape = is_plain ? shapes[0] : RANDOM_ITEM(source, shapes);
        put(&patterns, shape[0]);
        put_word(source, &patterns, shortest, is_ascii);
        put(&patterns, shape[1]);
        put(&patterns, "\n");
    }
    return patterns;
}

static bool print_the_same(const char *const *theirs, const char *const *ours) {
    buffer out[2], messages[2];
    const int expected = run_program(theirs, (const uint8_t *)"", 0, &out[0], &messages[0]);
    const int status = run_program(ours, (const uint8_t *)"", 0, &out[1], &messages[1]);
    size_t same = 0;
    while (same < out[0].length && same < out[1].length && out[0].bytes[same] == out[1].bytes[same]) {
        same++;
    }
    const bool agree = status == expected && status < 2 && same == out[0].length && same == out[1].length;
    for (; !agree && *ours; ours++) {
        fprintf(stderr, "%s ", *ours);
    }
    for (size_t side = 0; side < 2; side++) {
        const size_t from = same < 60 ? 0 : same - 60, left = out[side].length - from;
        if (!agree) {
            fprintf(stderr, "\n%s at byte %zu: %.*s\n", side ? "czgrep" : "the other", from,
                    left < 120 ? (int)left : 120, (const char *)out[side].bytes + from);
        }
        buffer_free(&out[side]);
        buffer_free(&messages[side]);
    }
    return agree;
}

static void random_commands_give_what_grep_gives(void **state) {
    (void)state;
    static const char *const flags[] = {"-o",  "-o",  "--color=always", "-n", "-b", "-v", "-c", "-i", "-A2",
                                        "-B1", "-C3", "-m200",          "-a"};
    char czgrep[PATH_MAX];
    find_czgrep(czgrep);
    setenv("LC_ALL", "C.UTF-8", 1);
    random_source source = random_start();
    for (uint32_t round = scaled_count(150); round; round--) {
        buffer text = make_text(&source, 40000);
        const pack_options packing = {.threads = 1,
                                      .isa = isa_best(),
                                      .encoding = 16,
                                      .block_size = random_between(&source, 1000, 20000)};
        buffer packed = packed_by(lz1_pack, &packing, text.bytes, text.length);
        memory_file files[] = {memory_file_new(text.bytes, text.length),
                               memory_file_new(packed.bytes, packed.length)};
        for (uint32_t attempt = 0; attempt < 8; attempt++) {
            const bool is_plain = random_percent(&source, 60);
            buffer patterns = make_patterns(&source, is_plain);
            memory_file list = memory_file_new(patterns.bytes, patterns.length);
            const char *first = RANDOM_ITEM(&source, flags), *second = RANDOM_ITEM(&source, flags),
                       *third = RANDOM_ITEM(&source, flags);
            // GNU grep tries only some of a regex's matches for -w.
            const char *edges = RANDOM_ITEM(&source, ((const char *[]){"-U", "-U", is_plain ? "-w" : "-U",
                                                                       is_plain ? "-w" : "-U", "-x"}));
            const char *theirs[] = {"grep", "-EU", first,     second,        third, edges,
                                    "-a",   "-f",  list.path, files[0].path, NULL};
            const char *ours[] = {czgrep,
                                  "-EU",
                                  first,
                                  second,
                                  third,
                                  edges,
                                  "-a",
                                  "-f",
                                  list.path,
                                  files[1].path,
                                  "-j3",
                                  random_percent(&source, 90) ? "--engine=decompress" : "--engine=lz1",
                                  random_percent(&source, 30) ? "--isa=scalar" : NULL,
                                  NULL};
            if (patterns.length > 100) {
                ours[11] = "--engine=decompress";
            }
            if (!print_the_same(theirs, ours)) {
                fail_msg("round %u, with the patterns\n%.*s", round, (int)patterns.length,
                         (const char *)patterns.bytes);
            }
            memory_file_free(&list);
            buffer_free(&patterns);
        }
        memory_file_free(&files[0]);
        memory_file_free(&files[1]);
        buffer_free(&packed);
        buffer_free(&text);
    }
}

// Lines of megabytes come to a list in pieces. The Kelvin sign and the long s need keys of their own.
static void lists_agree_with_bit_streams_on_long_lines(void **state) {
    (void)state;
    static const char *const lists[] = {"kiss\nask me\nbeak\nsalsa", "kiss\nask +me\nbe[a-z]k\n[0-9]{3}"};
    static const char *const needles[] = {"kiss", "KI\xC5\xBFs", "as\xE2\x84\xAA me", "kissé", "ékiss",
                                          "123",  "kis"};
    char czgrep[PATH_MAX];
    find_czgrep(czgrep);
    random_source source = random_start();
    buffer text = {0};
    for (size_t line = 0; line < 2 * COUNT_OF(needles); line++) {
        // Pieces end at multiples of 128 KiB, and a needle may stand across one.
        const size_t place =
            line % 2 ? 0 : ((text.length >> 17) + 10) * (128 << 10) - random_below(&source, 9);
        while (text.length < place) {
            put(&text, place - text.length > 8 ? "........" : ".");
        }
        put(&text, needles[line / 2]);
        put(&text, " .\n");
    }
    memory_file file = memory_file_new(text.bytes, text.length);
    for (uint32_t choice = 0; choice < 16; choice++) {
        const char *words[] = {czgrep,
                               choice & 1 ? "-i" : "-a",
                               choice & 2 ? "-w" : "-a",
                               choice & 4 ? "-c" : "-nbo",
                               "-e",
                               lists[choice / 8],
                               file.path,
                               "--matcher=strings",
                               NULL};
        const char *plain[COUNT_OF(words)];
        memcpy(plain, words, sizeof words);
        plain[7] = "--matcher=bitstream";
        assert_true(print_the_same(plain, words));
    }
    memory_file_free(&file);
    buffer_free(&text);
}

// Addresses without -F, and their kin: a short key, and single characters around it.
static void lists_with_wildcards_give_what_grep_gives(void **state) {
    (void)state;
    static const char *const characters[] = {"1", "2", "3", "1", "2", "3", ".", "k", "K", "é", "日", " "};
    static const char *const atoms[] = {"1",    "2",  "3",  ".",      ".",      "[12]",
                                        "[^1]", "k",  "é",  "2+",     "[12]+",  "[^3]+",
                                        ".+",   "3?", ".*", "(1|23)", "(2.1)+", "[13]{2}"};
    char czgrep[PATH_MAX];
    find_czgrep(czgrep);
    setenv("LC_ALL", "C.UTF-8", 1);
    random_source source = random_start();
    for (uint32_t round = scaled_count(400); round; round--) {
        buffer text = {0}, patterns = {0};
        while (text.length < 20000) {
            put(&text, random_percent(&source, 8) ? "\n" : RANDOM_ITEM(&source, characters));
        }
        for (uint32_t count = random_between(&source, 2, 60); count; count--) {
            const uint32_t length = random_between(&source, 6, 14), key = random_below(&source, length - 2);
            for (uint32_t at = 0; at < length; at++) {
                put(&patterns, atoms[random_below(&source, at - key < 3 ? 3 : COUNT_OF(atoms))]);
            }
            put(&patterns, "\n");
        }
        memory_file file = memory_file_new(text.bytes, text.length);
        memory_file list = memory_file_new(patterns.bytes, patterns.length);
        const char *flags = random_percent(&source, 30) ? "-Eni" : "-En";
        const char *theirs[] = {"grep", flags, "-f", list.path, file.path, NULL};
        const char *ours[] = {czgrep, flags, "-f", list.path, file.path, NULL};
        if (!print_the_same(theirs, ours)) {
            fail_msg("round %u, with the patterns\n%.*s", round, (int)patterns.length,
                     (const char *)patterns.bytes);
        }
        memory_file_free(&file);
        memory_file_free(&list);
        buffer_free(&text);
        buffer_free(&patterns);
    }
}

// The ends of matches are found anew for a line that crosses chunks, and a match is sought from its lead
// before one.
static void excerpts_of_long_lines_are_greps(void **state) {
    (void)state;
    static const char *const sides[] = {"",           "",       ".{0,5}",    ".{0,14}",
                                        "[^ ]{0,20}", "[a-e]*", "(. ){0,9}", "\\w?"};
    static const char *const cores[] = {"aab",        "ks", "\\.", "[0-9]+", "é.?я",
                                        "(ab|ba){2}", "e$", "^a",  "\\<S"};
    char czgrep[PATH_MAX];
    find_czgrep(czgrep);
    setenv("LC_ALL", "C.UTF-8", 1);
    random_source source = random_start();
    for (uint32_t round = scaled_count(600); round; round--) {
        buffer text = make_text(&source, 5000);
        for (size_t at = 0; at < text.length; at++) {
            const bool is_joined =
                text.bytes[at] == '\r' || (text.bytes[at] == '\n' && !random_percent(&source, 1));
            text.bytes[at] = is_joined ? ' ' : text.bytes[at];
        }
        put(&text, RANDOM_ITEM(&source, ((const char *[]){"\n", "e", "aab", "11"})));
        char pattern[100];
        const char *before = RANDOM_ITEM(&source, sides), *core = RANDOM_ITEM(&source, cores);
        snprintf(pattern, sizeof pattern, "%s%s%s", before, core, RANDOM_ITEM(&source, sides));
        memory_file file = memory_file_new(text.bytes, text.length);
        // GNU grep's -P knows only ASCII's word characters.
        const char *flags = !strstr(pattern, "\\w") && !strstr(pattern, "\\<") && random_percent(&source, 40)
                                ? "-Pob"
                                : "-Eob";
        if (!print_the_same((const char *[]){"grep", flags, pattern, file.path, NULL},
                            (const char *[]){czgrep, flags, pattern, file.path, NULL})) {
            fail_msg("round %u", round);
        }
        memory_file_free(&file);
        buffer_free(&text);
    }
}

// Every key stands in every line many times, so the list's trials soon give way to bit streams.
static void a_list_that_gives_up_its_keys_loses_no_line(void **state) {
    (void)state;
    char czgrep[PATH_MAX];
    find_czgrep(czgrep);
    random_source source = random_start();
    buffer text = {0}, patterns = {0};
    char piece[40];
    for (uint32_t index = 0; index < 14; index++) {
        snprintf(piece, sizeof piece, "key%c[a-z ]+%u;\n", 'a' + index, index);
        put(&patterns, piece);
    }
    put(&patterns, "plain string\n[0-9]{4}\n");
    append_bytes(&patterns, "", 1);
    while (text.length < 600000) {
        snprintf(piece, sizeof piece, "key%c ", 'a' + random_below(&source, 14));
        put(&text, piece);
        if (random_percent(&source, 2)) {
            put(&text, RANDOM_ITEM(&source,
                                   ((const char *[]){"\n", "\n", "\n", "7;\n", "plain string\n", "2024\n"})));
        }
    }
    patterns.bytes[patterns.length - 2] = '\0';
    memory_file file = memory_file_new(text.bytes, text.length);
    for (uint32_t choice = 0; choice < 4; choice++) {
        const char *words[] = {czgrep,
                               choice & 1 ? "-nv" : "-n",
                               choice & 2 ? "-j1" : "-j3",
                               (const char *)patterns.bytes,
                               file.path,
                               "--matcher=strings",
                               NULL};
        assert_true(print_the_same(
            (const char *[]){"env", "LC_ALL=C", "grep", "-E", words[1], words[3], file.path, NULL}, words));
    }
    memory_file_free(&file);
    buffer_free(&text);
    buffer_free(&patterns);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_commands_give_what_grep_gives),
                                       cmocka_unit_test(excerpts_of_long_lines_are_greps),
                                       cmocka_unit_test(a_list_that_gives_up_its_keys_loses_no_line),
                                       cmocka_unit_test(lists_with_wildcards_give_what_grep_gives),
                                       cmocka_unit_test(lists_agree_with_bit_streams_on_long_lines)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
