// Cut and damaged LZ4 files: every in-process route gives the right count or a located error.
#include <lz4frame.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "search/engines.h"
#include "search/search.h"
#include "tests/support/containers.h"

enum { LINES = 9000, ROUNDS = 150 };

static buffer make_text(random_source *source, uint64_t *matching) {
    static const char *const words[] = {"alpha ", "beta ", "\xC3\xA9t\xC3\xA9 ", "      ", "needle "};
    buffer text = {0};
    *matching = 0;
    for (uint32_t line = 0; line < LINES; line++) {
        bool matches = false;
        for (uint32_t left = random_below(source, 5); left; left--) {
            const char *word = RANDOM_ITEM(source, words);
            matches |= word[0] == 'n';
            append_bytes(&text, word, strlen(word));
        }
        append_bytes(&text, "\n", 1);
        *matching += matches;
    }
    return text;
}

// Returns whether the search succeeded.
static bool count(random_source *source, const search_engine *engine, const uint8_t *bytes, size_t length,
                  uint64_t *selected, cz_error *error) {
    const search_options options = {.route.engine = engine->name,
                                    .route.code_width =
                                        engine->has_codes ? RANDOM_ITEM(source, ((uint32_t[]){4, 8})) : 0,
                                    .isa = random_between(source, ISA_SCALAR, isa_widest()),
                                    .threads = random_between(source, 1, 3)};
    search *searcher = search_new(&(regex_source){"needle", 6}, 1, &options, error);
    memory_file file = memory_file_new(bytes, length);
    search_result result;
    const bool done = search_file(searcher, file.path, NULL, &result, error);
    if (!done) {
        assert_int_equal(error->kind, ERROR_DAMAGED);
        assert_string_equal(error->file, file.path);
        assert_true(error->offset <= length);
    }
    *selected = result.selected;
    memory_file_free(&file);
    search_free(searcher);
    return done;
}

static void try_damage(bool checksums) {
    random_source source = random_start();
    uint64_t matching, selected;
    buffer text = make_text(&source, &matching);
    uint8_t *file = malloc(2 * text.length);
    uint32_t refused = 0;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        const LZ4F_preferences_t preferences = {
            .frameInfo = {.blockMode = round % 2, .blockChecksumFlag = checksums}};
        const size_t length =
            LZ4F_compressFrame(file, 2 * text.length, text.bytes, text.length, &preferences);
        for (size_t index = 0; engine_at(index); index++) {
            const search_engine *engine = engine_at(index);
            if (!(engine->formats >> FORMAT_LZ4 & 1) || strcmp(engine->name, "pipe") == 0) {
                continue;
            }
            cz_error error;
            const size_t cut = round < 20   ? 2 + round
                               : round < 40 ? length - (round - 19)
                                            : random_between(&source, 2, length - 1);
            assert_false(count(&source, engine, file, cut, &selected, &error));
            assert_int_equal(error.offset, cut);

            const size_t place = random_between(&source, 4, round % 3 ? length - 1 : 40);
            const uint8_t flip = 1 << random_below(&source, 8);
            file[place] ^= flip;
            const bool done = count(&source, engine, file, length, &selected, &error);
            file[place] ^= flip;
            assert_true(!done || !checksums || selected == matching);
            refused += !done;
        }
    }
    assert_true(refused > ROUNDS / 10);
    free(file);
    buffer_free(&text);
}

static void damage_with_checksums_is_seen(void **state) {
    (void)state;
    try_damage(true);
}

static void damage_without_checksums_is_survived(void **state) {
    (void)state;
    try_damage(false);
}

static void bad_sequences_are_named(void **state) {
    (void)state;
    static const struct {
        const char *block;
        uint32_t size;
        const char *cause;
    } cases[] = {
        {"\x10z\x00\x00\x50hello", 10, "points outside"},
        {"\x10z\x02\x00\x50hello", 10, "points outside"},
        {"\x60hello", 6, "past the end"},
        {"\x10z\x01\x00", 4, "past the end"},
        {"\xF0\xFF", 2, "past the end"},
    };
    random_source source = random_start();
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        buffer file = {0};
        append_bytes(&file, "\x02\x21\x4C\x18", 4);
        append_bytes(&file, &cases[index].size, 4);
        append_bytes(&file, cases[index].block, cases[index].size);
        static const char *const engines[] = {"decompress", "lz4grep"};
        for (size_t engine = 0; engine < COUNT_OF(engines); engine++) {
            uint64_t selected;
            cz_error error;
            assert_false(
                count(&source, engine_named(engines[engine]), file.bytes, file.length, &selected, &error));
            assert_non_null(strstr(error.message, cases[index].cause));
        }
        buffer_free(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(damage_with_checksums_is_seen),
                                       cmocka_unit_test(damage_without_checksums_is_survived),
                                       cmocka_unit_test(bad_sequences_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
