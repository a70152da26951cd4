// Searches of files that czindex has indexed, against the same searches without the index.
#include <dirent.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

#include "search/indexing/indexing.h"
#include "tests/support/containers.h"
#include "tests/support/index_check.h"
#include "tests/support/point_check.h"
#include "tests/support/random_text.h"

typedef struct {
    char path[64];
    uint64_t outcomes[FILE_OUTCOMES], entered, failures;
} directory;

static void hear_file(void *context, const indexed_file *file) {
    directory *self = context;
    self->outcomes[file->outcome]++;
    self->entered += file->reach == REACH_INSIDE;
}

static void hear_failure(void *context, const cz_error *error) {
    error_print(stderr, "indexing", error);
    ((directory *)context)->failures++;
}

static void hear_progress(void *context, const char *path, uint64_t text) {
    (void)context, (void)path, (void)text;
}

static void run_czindex(directory *self, index_action action, size_t span) {
    memset(self->outcomes, 0, sizeof self->outcomes);
    self->entered = 0;
    const index_options options = {.action = action, .span = span, .threads = 2};
    assert_true(index_paths((const char *[]){self->path}, 1, &options,
                            &(index_listener){self, hear_file, hear_failure, hear_progress},
                            &(index_totals){0}, &(cz_error){0}));
    assert_int_equal(self->failures, 0);
}

static directory directory_new(void) {
    directory self = {.path = P_tmpdir "/czgrep-test-XXXXXX"};
    assert_non_null(mkdtemp(self.path));
    return self;
}

static void directory_free(directory *self) {
    buffer said = filtered_by((const char *[]){"rm", "-r", self->path, NULL}, (const uint8_t *)"", 0);
    buffer_free(&said);
}

typedef struct {
    char text[400];
} file_path;

static file_path path_of(const directory *home, uint32_t number) {
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/log.%u", home->path, number);
    return path;
}

static void store(const char *path, const buffer *content) {
    FILE *file = fopen(path, "wb");
    assert_int_equal(fwrite(content->bytes, 1, content->length, file), content->length);
    fclose(file);
}

// Noise that no pattern asks for, so that a decoder takes many steps, and matches reach back past its points.
static void salt(random_source *source, buffer *text) {
    for (size_t at = 0; at < text->length; at++) {
        if (text->bytes[at] == '~' && random_percent(source, 25)) {
            text->bytes[at] = (uint8_t) "%&"[random_below(source, 2)];
        }
    }
}

static buffer stored_somehow(random_source *source, const buffer *text) {
    static const char *const writers[][6] = {
        {"gzip", "-1", NULL},
        {"gzip", "-9", NULL},
        {"bgzip", NULL},
        {"zstd", "-q19", NULL},
        {"zstd", "-q", "--zstd=wlog=10", NULL},
        {"zstd", "-q", "--target-compressed-block-size=400", NULL},
        {"zstd", "-q", "--long=24", "--target-compressed-block-size=2000", NULL},
        {"xz", "-0", "--block-size=5000", NULL},
        {"lz4", "-q", "-l", NULL},
        {"lz4", "-q", "-BD", "-B1000", NULL}};
    static const format_kind formats[] = {FORMAT_PLAIN, FORMAT_LZ4, FORMAT_LZ4,   FORMAT_GZIP, FORMAT_ZSTD,
                                          FORMAT_XZ,    FORMAT_LZW, FORMAT_BZIP2, FORMAT_LZ1};
    buffer file;
    if (random_percent(source, 55)) {
        return filtered_by(RANDOM_ITEM(source, writers), text->bytes, text->length);
    }
    assert_true(container_new(source, RANDOM_ITEM(source, formats), text->bytes, text->length, &file));
    return file;
}

static buffer random_content(random_source *source, const random_pattern *model) {
    const random_text material = random_text_new(source, model, 2000, false);
    buffer text = sparse_text(source, material.bytes, material.length);
    for (uint32_t more = random_below(source, 4); more; more--) {
        append_filler(source, &text, random_below(source, 250000));
        append_bytes(&text, material.bytes, random_below(source, min_size(material.length, 300) + 1));
    }
    salt(source, &text);
    free(material.bytes);
    return text;
}

// Changes, cuts or removes one of the index's files.
static void damage_index(random_source *source, const directory *home) {
    file_path path;
    struct dirent **names;
    snprintf(path.text, sizeof path.text, "%s/.czindex", home->path);
    const int count = scandir(path.text, &names, NULL, alphasort);
    snprintf(path.text, sizeof path.text, "%s/.czindex/%s", home->path,
             names[random_between(source, 2, (uint32_t)count - 1)]->d_name);
    for (int index = 0; index < count; index++) {
        free(names[index]);
    }
    free(names);
    const int descriptor = open(path.text, O_RDWR);
    const off_t at = random_below(source, (uint32_t)lseek(descriptor, 0, SEEK_END) + 1);
    static const uint8_t zeros[300] = {0};
    if (random_percent(source, 80)) {
        assert_true(pwrite(descriptor, zeros, random_between(source, 1, sizeof zeros), at) > 0);
    } else {
        assert_int_equal(random_percent(source, 50) ? ftruncate(descriptor, at) : unlink(path.text), 0);
    }
    close(descriptor);
}

typedef struct {
    uint32_t searches, with_skips, with_both, entered;
} coverage;

enum { FILES = 6 };

static void search_each(random_source *source, const directory *home, random_pattern *const *models,
                        coverage *seen) {
    for (uint32_t round = 0; round < 3 * FILES; round++) {
        const random_pattern *model = models[round < 2 * FILES ? round % FILES : random_below(source, FILES)];
        grep_options options = random_flags(source, model->options);
        options.search.habits.nul_ends_lines = false;
        options.search.isa = random_percent(source, 20) ? ISA_SCALAR : ISA_BEST;
        options.walk =
            (walk_options){.directories = DIRECTORIES_RECURSE, .opens_archives = random_percent(source, 10)};
        const search_result result = assert_index_changes_nothing(
            round + 1 == 3 * FILES ? home->path : path_of(home, round % FILES).text,
            (regex_source){model->text, model->length}, options);
        seen->searches++;
        seen->with_skips += result.is_indexed && result.blocks_skipped;
        seen->with_both += result.is_indexed && result.blocks_skipped && result.selected;
    }
}

// Each directory is searched as indexed, after some files have been replaced and the segments rewritten, and
// with its index damaged.
static void random_files_give_the_same_output(void **state) {
    (void)state;
    random_source source = random_start();
    coverage seen = {0};
    // The texts differ with the compressors' and ICU's versions, so it goes on until it has met enough of the
    // hard case.
    enum { FEWEST_WITH_BOTH = 8, MOST_ROUNDS = 40 };
    for (uint32_t round = 0;
         round < 2 + scaled_count(40) || (seen.with_both < FEWEST_WITH_BOTH && round < MOST_ROUNDS);
         round++) {
        directory home = directory_new();
        const size_t span = RANDOM_ITEM(&source, ((uint32_t[]){64, 300, 1000, 4096, 4096, 20000}));
        random_pattern *models[FILES] = {0};
        for (int pass = 0; pass < 2; pass++) {
            uint32_t written = 0;
            for (uint32_t number = 0; number < FILES; number++) {
                if (pass && random_percent(&source, 70)) {
                    continue;
                }
                if (pass) {
                    random_pattern_free(models[number]);
                }
                buffer text = random_content(&source, models[number] = pattern_with_a_query(&source));
                buffer file = stored_somehow(&source, &text);
                store(path_of(&home, number).text, &file);
                buffer_free(&text);
                buffer_free(&file);
                written++;
            }
            run_czindex(&home, INDEX_UPDATE, span);
            assert_int_equal(home.outcomes[INDEXED_NOW], written);
            assert_int_equal(home.outcomes[INDEXED_BEFORE], FILES - written);
            search_each(&source, &home, models, &seen);
        }
        seen.entered += (uint32_t)home.entered;
        damage_index(&source, &home);
        damage_index(&source, &home);
        search_each(&source, &home, models, &(coverage){0});
        run_czindex(&home, INDEX_UPDATE, span);
        run_czindex(&home, INDEX_STATUS, span);
        assert_int_equal(home.outcomes[INDEXED_BEFORE], FILES);
        for (uint32_t number = 0; number < FILES; number++) {
            random_pattern_free(models[number]);
        }
        directory_free(&home);
    }
    print_message("%u searches: %u skipped spans, %u of those selected lines; %u files had access points\n",
                  seen.searches, seen.with_skips, seen.with_both, seen.entered);
    assert_true(seen.with_both >= FEWEST_WITH_BOTH);
}

// Filler hides few faults in a window, so this text repeats itself at every distance.
static void each_run_gives_its_text(void **state) {
    (void)state;
    random_source source = random_start();
    uint64_t runs = 0;
    for (uint32_t round = 0; round < 20 + scaled_count(200); round++) {
        buffer text = {0};
        const uint32_t length = random_below(&source, 600000),
                       line = RANDOM_ITEM(&source, ((uint32_t[]){10, 100, 30000}));
        assert_true(buffer_reserve(&text, length + 400, &(cz_error){0}));
        while (text.length < length) {
            const size_t count = random_below(&source, random_percent(&source, 90) ? 12 : 300);
            const size_t back = text.length && random_percent(&source, 70)
                                    ? 1 + random_below(&source, (uint32_t)text.length) /
                                              RANDOM_ITEM(&source, ((uint32_t[]){1, 10, 1000}))
                                    : 0;
            for (size_t end = text.length + count; text.length < end; text.length++) {
                text.bytes[text.length] = back ? text.bytes[text.length - back]
                                          : random_below(&source, line)
                                              ? (uint8_t)random_between(&source, 'a', 'z')
                                              : '\n';
            }
        }
        buffer file = stored_somehow(&source, &text);
        const point_decoder *decoder = format_at(format_of(&file))->points;
        const point_verdict verdict =
            decoder ? check_points(decoder, &file, &text, random_between(&source, 64, 5000), NULL)
                    : (point_verdict){.is_right = true};
        assert_true(verdict.is_right);
        runs += verdict.runs;
        buffer_free(&file);
        buffer_free(&text);
    }
    print_message("%u runs\n", (unsigned)runs);
    assert_true(runs > 200);
}

// Otherwise a fault in a format's points would only show as a slower search.
static void every_writer_can_be_entered(void **state) {
    (void)state;
    random_source source = random_start();
    directory home = directory_new();
    buffer text = {0};
    for (uint32_t line = 0; text.length < 1500000; line++) {
        char words[80];
        snprintf(words, sizeof words, "%s request %u took %u ms\n", line == 20000 ? "needle" : "usual",
                 random_below(&source, 6), random_below(&source, 4));
        append_text(&text, words);
    }
    static const char *const writers[][6] = {{"cat", NULL},
                                             {"gzip", NULL},
                                             {"bgzip", NULL},
                                             {"zstd", "-q", "--zstd=wlog=14", NULL},
                                             {"zstd", "-q19", "--zstd=wlog=13", NULL},
                                             {"bzip2", "-1", NULL},
                                             {"xz", "-0", "--block-size=50000", NULL},
                                             {"lz4", "-q", "-B4", "-BX", NULL},
                                             {"lz4", "-q9", "-BD", "-B4", NULL},
                                             {"lz4", "-q", NULL},
                                             {"lz4", "-q", "-l", NULL}};
    for (uint32_t number = 0; number < COUNT_OF(writers); number++) {
        buffer file = filtered_by(writers[number], text.bytes, text.length), twice = {0};
        append_bytes(&twice, file.bytes, file.length);
        append_bytes(&twice, file.bytes, file.length);
        store(path_of(&home, number).text, &twice);
        buffer_free(&file);
        buffer_free(&twice);
    }
    run_czindex(&home, INDEX_UPDATE, 64 << 10);
    assert_int_equal(home.entered, COUNT_OF(writers));
    for (uint32_t number = 0; number < COUNT_OF(writers); number++) {
        const grep_options options = {.search.threads = 2,
                                      .print = {.most = UINT64_MAX, .style.line_numbers = true}};
        const search_result result =
            assert_index_changes_nothing(path_of(&home, number).text, (regex_source){"needle", 6}, options);
        assert_int_equal(result.selected, 2);
        assert_true(result.is_indexed && result.blocks_skipped > 3 * result.blocks);
        assert_true(result.decoder_count == 0 || result.decoders[0].report.is_in_parts);
    }
    buffer_free(&text);
    directory_free(&home);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_files_give_the_same_output),
                                       cmocka_unit_test(each_run_gives_its_text),
                                       cmocka_unit_test(every_writer_can_be_entered)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
