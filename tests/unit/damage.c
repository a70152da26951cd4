// In every format with checksums, a cut or a flipped bit gives the right count or an error.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "lz1/pack.h"
#include "search/search.h"
#include "tests/support/containers.h"
#include "tests/support/foreign_containers.h"
#include "utf8grep/compressor/pack.h"

// A shorter file is too little to be told from text.
enum { ROUNDS = 1000, LINES = 400, SHORTEST_CUT = 6 };

static buffer make_text(random_source *source, uint64_t *matching) {
    buffer text = {0};
    *matching = 0;
    for (uint32_t line = 0; line < LINES; line++) {
        char words[64];
        const bool matches = random_percent(source, 70);
        append_bytes(&text, words,
                     snprintf(words, sizeof words, "%u \xC3\xA9 %s\n", random_below(source, 1000),
                              matches ? "needle" : "hay"));
        *matching += matches;
    }
    return text;
}

// What a format promises.
typedef struct {
    const char *suffix;   // may be NULL
    bool has_no_checksum; // so a flip may change the text, and must only not crash
    bool has_idle_bits;   // in names, times and indexes
    size_t unchecked;     // if not 0, the place of a byte that may turn the file into a link
} promises;

static void damage_with(random_source *source, buffer file, uint64_t matching, const char *engine,
                        promises kept) {
    cz_error error;
    search *searcher = search_new(&(regex_source){"needle", 6}, 1,
                                  &(search_options){.route.engine = engine, .threads = 1}, &error);
    uint32_t refused = 0;
    for (uint32_t round = 0; round <= 2 * ROUNDS; round++) {
        // The first flips take every bit of the file's first 16 bytes. The last round has no damage.
        const size_t bit = round < 128 ? round : random_below(source, 8 * file.length);
        const uint8_t flip =
            round < ROUNDS && (!kept.unchecked || bit / 8 != kept.unchecked) ? 1 << bit % 8 : 0;
        const bool cuts = round >= ROUNDS && round < 2 * ROUNDS;
        file.bytes[bit / 8] ^= flip;
        memory_file stored = memory_file_new(
            file.bytes, cuts ? random_between(source, (kept.suffix ? 2 : 1) * SHORTEST_CUT, file.length - 1)
                             : file.length);
        file.bytes[bit / 8] ^= flip;
        if (kept.suffix) {
            memory_file_name(&stored, kept.suffix);
        }
        search_result result;
        const bool done = search_file(searcher, stored.path, NULL, &result, &error);
        memory_file_free(&stored);
        const bool is_right = result.selected == matching ? !cuts : flip && kept.has_no_checksum;
        if (done ? !is_right : !cuts && !flip) {
            fail_msg("engine %s, round %u, bit %zu: %s", engine, round, bit,
                     done ? "a wrong answer" : error.message);
        }
        refused += !done;
    }
    assert_true(refused > (kept.has_no_checksum ? ROUNDS
                           : kept.has_idle_bits ? 3 * ROUNDS / 2
                                                : 2 * ROUNDS - ROUNDS / 10));
    search_free(searcher);
}

static void damage(random_source *source, buffer file, uint64_t matching, const char *engine) {
    damage_with(source, file, matching, engine, (promises){0});
}

static void the_rarer_formats(void **state) {
    (void)state;
    static const promises kept[FORMAT_END] = {[FORMAT_LZIP] = {".lz"},
                                              [FORMAT_LZ4_JAVA] = {".lz4"},
                                              [FORMAT_ZLIB] = {".zz"},
                                              [FORMAT_LZ4_FIREFOX] = {".jsonlz4", .has_no_checksum = true},
                                              [FORMAT_LZ4_HADOOP] = {".lz4", .has_no_checksum = true},
                                              [FORMAT_LZMA] = {".lzma", .has_no_checksum = true},
                                              [FORMAT_BROTLI] = {".br", .has_no_checksum = true},
                                              [FORMAT_ZIP] = {".zip", .has_idle_bits = true},
                                              [FORMAT_7Z] = {".7z", .has_idle_bits = true}};
    random_source source = random_start();
    uint64_t matching;
    buffer text = make_text(&source, &matching), file;
    for (format_kind format = FORMAT_LZ1 + 1; format < FORMAT_END; format++) {
        printf("%s\n", format_name(format));
        assert_true(foreign_container_new(&source, format, text.bytes, text.length, &file));
        promises own = kept[format];
        if (format == FORMAT_ZIP) {
            own.unchecked = (uint8_t *)memmem(file.bytes, file.length, "PK\1\2", 4) - file.bytes + 41;
        }
        damage_with(&source, file, matching, "auto", own);
        buffer_free(&file);
    }
    buffer_free(&text);
}

// A cut loses only what it cuts off: the lines are a prefix of the text, and grow with the file.
static void a_cut_file_is_searched_up_to_the_cut(void **state) {
    (void)state;
    static const char *const commands[][4] = {{"gzip", "-c"}, {"lz4", "-qc"}, {"lz4", "-lqc"}, {"xz", "-0c"}};
    random_source source = random_start();
    uint64_t matching;
    buffer text = make_text(&source, &matching);
    cz_error error;
    search *searcher = search_new(&(regex_source){"", 0}, 1, &(search_options){.threads = 1}, &error);
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        buffer file = filtered_by(commands[index], text.bytes, text.length);
        uint64_t before = 0;
        for (size_t cut = SHORTEST_CUT + 3; cut < file.length; cut += random_between(&source, 1, 9)) {
            memory_file stored = memory_file_new(file.bytes, cut);
            search_result result;
            assert_false(search_file(searcher, stored.path, NULL, &result, &error));
            memory_file_free(&stored);
            uint64_t lines = 0;
            for (size_t at = 0; at < result.text_length; at++) {
                lines += text.bytes[at] == '\n' || at + 1 == result.text_length;
            }
            assert_int_equal(result.selected, lines);
            assert_in_range(result.text_length, before, text.length);
            before = result.text_length;
        }
        assert_true(before > text.length - 100);
        buffer_free(&file);
    }
    search_free(searcher);
    buffer_free(&text);
}

static void the_usual_compressors(void **state) {
    (void)state;
    static const char *const commands[][5] = {
        {"gzip", "-c"}, {"zstd", "-qc"}, {"xz", "-0c"}, {"bzip2", "-1c"}, {"lz4", "-qc", "-B4"}};
    random_source source = random_start();
    uint64_t matching;
    buffer text = make_text(&source, &matching);
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        buffer file = filtered_by(commands[index], text.bytes, text.length);
        damage(&source, file, matching, "auto");
        if (index == 0) {
            damage(&source, file, matching, "lzgrep");
        }
        buffer_free(&file);
    }
    buffer_free(&text);
}

static void czpacks_formats(void **state) {
    (void)state;
    random_source source = random_start();
    uint64_t matching;
    buffer text = make_text(&source, &matching);
    const pack_options options = {.threads = 1, .isa = isa_best(), .block_size = 2000};
    buffer lz4 = packed_by(utf8_lz4_pack, &options, text.bytes, text.length),
           lz1 = packed_by(lz1_pack, &options, text.bytes, text.length);
    damage(&source, lz4, matching, "auto");
    damage(&source, lz4, matching, "lz4grep");
    damage(&source, lz4, matching, "utf8grep");
    damage(&source, lz1, matching, "auto");
    damage(&source, lz1, matching, "lz1");
    buffer_free(&lz4);
    buffer_free(&lz1);
    buffer_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_usual_compressors),
                                       cmocka_unit_test(czpacks_formats), cmocka_unit_test(the_rarer_formats),
                                       cmocka_unit_test(a_cut_file_is_searched_up_to_the_cut)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
