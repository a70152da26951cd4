// Every algorithm of engine lzgrep against GNU grep -F, through the czgrep program.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/bits.h"
#include "lzgrep/engine.h"
#include "search/search.h"
#include "tests/support/containers.h"

// Few letters give long blocks and overlapping matches. Noise fills the table, and brings CLEAR codes.
static buffer make_text(random_source *source, size_t length) {
    const char *letters = RANDOM_ITEM(source, ((const char *[]){"a", "ab", "acgt", "abcdeKkSs AB"}));
    const uint32_t line_length = RANDOM_ITEM(source, ((uint32_t[]){3, 40, 40, 3000}));
    buffer text = {0};
    append_bytes(&text, "", 0);
    while (text.length < length) {
        const bool noise = random_percent(source, 15);
        for (size_t left = random_below(source, 1 + length / 3) + 1; left; left--) {
            const uint8_t byte = random_below(source, line_length) == 0 ? '\n'
                                 : noise                                ? random_between(source, ' ', '~')
                                         : letters[random_below(source, strlen(letters))];
            append_bytes(&text, &byte, 1);
        }
    }
    return text;
}

// One string a line. Most are taken from the text.
static buffer make_strings(random_source *source, const buffer *text) {
    const uint32_t shortest = RANDOM_ITEM(source, ((uint32_t[]){1, 2, 4, 7, 12, 30, 270}));
    buffer strings = {0};
    for (uint32_t left = RANDOM_ITEM(source, ((uint32_t[]){1, 1, 1, 2, 9, 120})); left; left--) {
        size_t at = random_below(source, text->length + 1);
        for (uint32_t length = shortest + random_below(source, 2) * random_below(source, 9); length;
             length--, at++) {
            const bool copied =
                at < text->length && text->bytes[at] != '\n' && random_below(source, 8 * shortest);
            append_bytes(&strings, copied ? text->bytes + at : (const uint8_t *)"ab" + at % 2, 1);
        }
        append_bytes(&strings, "\n", 1);
    }
    return strings;
}

static void every_algorithm_prints_what_grep_prints(void **state) {
    (void)state;
    static const char *const flags[] = {"-c",  "-c",  "-cv",  "-ci",  "-a",   "-nb",  "-nb",
                                        "-ni", "-nv", "-nA2", "-bB3", "-nC1", "-nvC1"};
    char czgrep[PATH_MAX];
    find_czgrep(czgrep);
    setenv("LC_ALL", "C", 1);
    random_source source = random_start();
    for (uint32_t round = 0; round < 160; round++) {
        buffer text =
            make_text(&source, RANDOM_ITEM(&source, ((size_t[]){0, 30, 3000, 40000, 40000, 400000})));
        buffer strings = make_strings(&source, &text), files[2];
        memory_file listed = memory_file_new(strings.bytes, strings.length);
        memory_file_name(&listed, ".strings");
        container_new(&source, FORMAT_LZW, text.bytes, text.length, &files[0]);
        container_new(&source, FORMAT_GZIP, text.bytes, text.length, &files[1]);
        const char *flag = RANDOM_ITEM(&source, flags);
        buffer expected = filtered_by((const char *[]){"grep", "-F", flag, "-f", listed.path, NULL},
                                      text.bytes, text.length);
        for (const char *const *algorithm = lzgrep_engine.algorithms; *algorithm; algorithm++) {
            const buffer *file = &files[strncmp(*algorithm, "d77", 3) == 0];
            buffer actual = filtered_by((const char *[]){czgrep, "--engine=lzgrep", "--algorithm", *algorithm,
                                                         "--no-unicode", "-F", flag, "-f", listed.path, NULL},
                                        file->bytes, file->length);
            if (actual.length != expected.length ||
                memcmp(actual.bytes, expected.bytes, actual.length) != 0) {
                fail_msg("round %u: %s %s prints %zu bytes, and grep %zu", round, *algorithm, flag,
                         actual.length, expected.length);
            }
            buffer_free(&actual);
        }
        memory_file_free(&listed);
        buffer *const used[] = {&text, &strings, &files[0], &files[1], &expected};
        for (size_t index = 0; index < COUNT_OF(used); index++) {
            buffer_free(used[index]);
        }
    }
}

static void direct_search_skips_most_of_the_text(void **state) {
    (void)state;
    random_source source = random_start();
    buffer text = {0}, stored;
    while (text.length < 300000) {
        const char *word =
            RANDOM_ITEM(&source, ((const char *[]){"the ", "quick ", "brown ", "fox ", "jumps\n", "over "}));
        append_bytes(&text, word, strlen(word));
    }
    container_new(&source, FORMAT_LZW, text.bytes, text.length, &stored);
    memory_file file = memory_file_new(stored.bytes, stored.length);
    static const char strings[] =
        "a lazy dog sleeps in the afternoon sun\nand a cat watches it from the garden wall";
    for (size_t round = 0; round < 6; round++) {
        const search_options options = {.route.engine = "lzgrep",
                                        .route.algorithm = lzgrep_engine.algorithms[round / 2]};
        cz_error error;
        search *searcher =
            search_new(&(regex_source){strings, round % 2 ? strlen(strings) : 38}, 1, &options, &error);
        search_result result;
        assert_true(search_file(searcher, file.path, NULL, &result, &error));
        assert_int_equal(result.text_length, text.length);
        assert_in_range(result_counter(&result, "inspected"), text.length / 100, text.length / 4);
        search_free(searcher);
    }
    memory_file_free(&file);
    buffer_free(&stored);
    buffer_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_algorithm_prints_what_grep_prints),
                                       cmocka_unit_test(direct_search_skips_most_of_the_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
