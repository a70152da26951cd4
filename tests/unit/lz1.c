// Every LZ1 strategy against a brute-force parse, and the container against damage.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/format/lz1/lz1.h"
#include "lz1/pack.h"
#include "search/search.h"
#include "tests/support/containers.h"

// Empty, one byte, runs, a short period, a match up to the end, few letters, and random bytes.
static buffer make_text(random_source *source, uint32_t round) {
    const size_t length = round < 4 ? round / 2 : random_below(source, round % 40 ? 1500 : 72000);
    const uint32_t kind = round % 5, period = random_between(source, 2, 40);
    buffer text = {0};
    append_bytes(&text, "", 0);
    while (text.length < length) {
        const size_t back = kind == 0 ? 1 : kind == 1 ? period : kind == 2 ? length / 2 + 1 : SIZE_MAX;
        const bool repeats = back <= text.length && (kind == 2 || random_below(source, 300));
        const uint8_t byte =
            repeats ? text.bytes[text.length - back] : random_below(source, kind == 3 ? 3 : 256);
        append_bytes(&text, &byte, 1);
    }
    return text;
}

static void assert_brute_force_triples(const buffer *file, const buffer *text, const pack_options *options) {
    const uint8_t *at = file->bytes + LZ1_HEADER_SIZE;
    for (size_t start = 0; start < text->length; start += options->block_size) {
        const size_t end = min_size(text->length, start + options->block_size);
        at += LZ1_HEADER_SIZE;
        for (size_t position = start; position < end; position++) {
            size_t best = 0, best_offset = 0;
            const size_t most = min_size(options->look_ahead, end - 1 - position);
            for (size_t offset = 1;
                 offset <= min_size(options->search_buffer, position - start) && best < most; offset++) {
                size_t length = 0;
                while (length < most &&
                       text->bytes[position + length] == text->bytes[position + length - offset]) {
                    length++;
                }
                best_offset = length > best ? offset : best_offset;
                best = max_size(best, length);
            }
            position += best;
            const uint8_t narrow[] = {best_offset >> 8 << 4 | best >> 8, best_offset, best,
                                      text->bytes[position]};
            const uint8_t wide[] = {best_offset, best_offset >> 8, best, best >> 8, text->bytes[position]};
            assert_memory_equal(at, options->encoding == 12 ? narrow : wide, options->encoding == 12 ? 4 : 5);
            at += options->encoding == 12 ? 4 : 5;
        }
    }
    assert_ptr_equal(at + LZ1_HEADER_SIZE, file->bytes + file->length);
}

static void all_strategies_write_the_same_triples(void **state) {
    (void)state;
    static const char *const ways[][2] = {{"serial", "indexed"},
                                          {"serial", "exhaustive"},
                                          {"divide", "indexed"},
                                          {"divide", "exhaustive"},
                                          {"search", NULL}};
    random_source source = random_start();
    for (uint32_t round = 0; round < 200; round++) {
        buffer text = make_text(&source, round), first = {0};
        const uint32_t encoding = round % 2 ? 12 : 16, most = (1U << encoding) - 1;
        pack_options options = {
            .encoding = encoding,
            .search_buffer = random_percent(&source, 50) ? most : random_between(&source, 1, 300),
            .look_ahead = random_percent(&source, 50) ? most : random_between(&source, 1, 20),
            .block_size = random_percent(&source, 50) ? 1 << 20 : random_between(&source, 100, 2000)};
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            options.algorithm = ways[way][0];
            options.finder = ways[way][1];
            options.threads = random_between(&source, 1, 3);
            options.isa = random_between(&source, ISA_SCALAR, isa_widest());
            buffer file = packed_by(lz1_pack, &options, text.bytes, text.length);
            if (way == 0) {
                first = file;
                continue;
            }
            assert_int_equal(file.length, first.length);
            assert_memory_equal(file.bytes, first.bytes, first.length);
            buffer_free(&file);
        }
        assert_brute_force_triples(&first, &text, &options);
        buffer back = packed_by(unpack, &options, first.bytes, first.length);
        assert_int_equal(back.length, text.length);
        assert_memory_equal(back.bytes, text.bytes, text.length);
        buffer_free(&back);
        buffer_free(&first);
        buffer_free(&text);
    }
}

static bool is_refused(search *searcher, const uint8_t *bytes, size_t length) {
    memory_file file = memory_file_new(bytes, length);
    if (length < 2) {
        memory_file_name(&file, ".lz1");
    }
    search_result result;
    cz_error error;
    const bool refused =
        !search_file(searcher, file.path, NULL, &result, &error) && error.kind == ERROR_DAMAGED;
    memory_file_free(&file);
    return refused;
}

static void every_cut_and_every_flipped_bit_is_refused(void **state) {
    (void)state;
    static const char text[] = "to be or not to be,\nthat is the question:\nwhether 'tis nobler\n";
    for (uint32_t round = 0; round < 4; round++) {
        const pack_options options = {
            .threads = 1, .isa = isa_best(), .encoding = round % 2 ? 12 : 16, .block_size = 25};
        buffer file = packed_by(lz1_pack, &options, (const uint8_t *)text, strlen(text));
        search_options searching = {.route.engine = round < 2 ? "lz1" : "decompress", .threads = 1};
        cz_error error;
        search *checking = search_new(&(regex_source){"be", 2}, 1, &searching, &error);
        searching.reading.no_verify = true;
        search *trusting = search_new(&(regex_source){"be", 2}, 1, &searching, &error);
        assert_false(is_refused(checking, file.bytes, file.length));
        for (size_t bit = 0; bit < 8 * file.length; bit++) {
            assert_true(bit % 8 || is_refused(checking, file.bytes, bit / 8));
            file.bytes[bit / 8] ^= 1 << bit % 8;
            assert_true(is_refused(checking, file.bytes, file.length));
            is_refused(trusting, file.bytes, file.length);
            file.bytes[bit / 8] ^= 1 << bit % 8;
        }
        search_free(checking);
        search_free(trusting);
        buffer_free(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(all_strategies_write_the_same_triples),
                                       cmocka_unit_test(every_cut_and_every_flipped_bit_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
