// Opening describes a text and starts no thread, and threads go back to their budget when they are idle.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/lz4/glimpse.h"
#include "core/format/opening.h"
#include "tests/support/containers.h"

typedef struct {
    memory_file stored;
    input from;
    thread_budget budget;
    opened_text text;
} opened_file;

static void open_bytes(opened_file *self, const buffer *file) {
    cz_error error;
    *self = (opened_file){.stored = memory_file_new(file->bytes, file->length), .budget.spare = 3};
    const opening_rules rules = {
        .source = {.isa = isa_best(), .verify = true, .budget = &self->budget, .part_size = 20000},
        .obeys_marks = true};
    assert_true(input_open(&self->from, self->stored.path, &error) &&
                text_identify(&self->text, &self->from, (input_origin){0}, &rules, &error) &&
                text_unwrap(&self->text, DECODER_FASTEST, &error));
}

static void open_output_of(opened_file *self, const char *command) {
    buffer file = filtered_by((const char *[]){"sh", "-c", command, NULL}, (const uint8_t *)"", 0);
    open_bytes(self, &file);
    buffer_free(&file);
}

static void close_file(opened_file *self) {
    text_close(&self->text);
    input_close(&self->from);
    memory_file_free(&self->stored);
    assert_int_equal(self->budget.spare, 3);
}

static void the_description_has_formats_encoding_and_archive(void **state) {
    (void)state;
    static const struct {
        const char *command, *description;
    } cases[] = {{"seq 9", ""},
                 {"seq 90000 | gzip", "gzip "},
                 {"seq 90000 | xz -0 -T2 --block-size=9000 | lz4 | zstd", "zstd lz4 xz "},
                 {"seq 9000 | iconv -t UTF-16 | compress", "lzw UTF-16LE "},
                 {"seq 9000 | gzip | compress -f", "lzw gzip "},
                 {"seq 9000 | iconv -t UTF-32 | lz4", "lz4 UTF-32LE "},
                 {"tar -cC /etc passwd | lz4", "lz4 tar"},
                 {"seq 9 | zip -q | bzip2", "bzip2 zip zip"}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        opened_file file;
        open_output_of(&file, cases[index].command);
        assert_int_equal(file.budget.spare, 3);
        const text_description *about = &file.text.about;
        char said[100] = "";
        FILE *words = fmemopen(said, sizeof said, "w");
        for (size_t place = 0; place < about->format_count; place++) {
            fprintf(words, "%s ", format_name(about->formats[place]));
        }
        fprintf(words, about->encoding ? "%s " : "", about->encoding);
        fputs(about->archive ? archive_name(about->archive) : "", words);
        fclose(words);
        assert_string_equal(said, cases[index].description);
        close_file(&file);
    }
}

static void a_glimpse_is_the_start_of_the_text(void **state) {
    (void)state;
    random_source source = random_start();
    for (uint32_t round = 0; round < 300; round++) {
        buffer text = {0}, file, start = {0};
        append_bytes(&text, "a", 1);
        for (const size_t length = random_below(&source, round % 10 ? 9000 : 300000); text.length < length;) {
            const size_t back = 1 + random_below(&source, text.length);
            for (size_t run = random_percent(&source, 70) ? 0 : random_below(&source, round % 3 ? 20 : 9000);
                 run; run--) {
                append_bytes(&text, &(uint8_t){text.bytes[text.length - back]}, 1);
            }
            append_bytes(&text, &(uint8_t){'0' + random_below(&source, 70)}, 1);
        }
        const format_kind format = round % 4 > 1 ? FORMAT_LZ4 : round % 2 ? FORMAT_LZW : FORMAT_REPAIR;
        assert_true(container_new(&source, format, text.bytes, text.length, &file));
        memory_file stored = memory_file_new(file.bytes, file.length);
        input from;
        assert_true(input_open(&from, stored.path, &(cz_error){0}) &&
                    (format == FORMAT_LZ4 ? lz4_glimpse : format_at(format)->glimpse)(&from, &start));
        assert_in_range(start.length, min_size(text.length, INPUT_PEEK_SIZE), text.length);
        assert_memory_equal(start.bytes, text.bytes, start.length);
        assert_int_equal(from.offset, 0);
        input_close(&from);
        memory_file_free(&stored);
        buffer_free(&text);
        buffer_free(&file);
        buffer_free(&start);
    }
}

static bool comes_to(const thread_budget *budget, int32_t spare) {
    for (uint32_t waits = 0; waits < 20000 && budget->spare != spare; waits++) {
        usleep(1000);
    }
    return budget->spare == spare;
}

static void a_decoder_that_nobody_reads_holds_no_thread(void **state) {
    (void)state;
    opened_file file;
    open_output_of(&file, "seq 2000000 | gzip -1");
    input *text = text_as_input(&file.text, NULL);
    buffer piece = {0};
    cz_error error;
    size_t total = 0;
    assert_true(buffer_reserve(&piece, 4 << 20, &error));
    for (size_t count = 1; count; total += count) {
        assert_true(comes_to(&file.budget, 3) && input_read(text, piece.bytes, 4 << 20, &count, &error));
    }
    assert_int_equal(total, 14888896);
    buffer_free(&piece);
    close_file(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_description_has_formats_encoding_and_archive),
                                       cmocka_unit_test(a_glimpse_is_the_start_of_the_text),
                                       cmocka_unit_test(a_decoder_that_nobody_reads_holds_no_thread)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
