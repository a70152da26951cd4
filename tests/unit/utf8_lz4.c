// czpack's UTF-8 LZ4, read by liblz4 and walked sequence by sequence; and utf8grep on valid text, where
// alignment is all that can send a block through its bytes.
#include <lz4frame.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unicode/utf8.h>

#include <cmocka.h>

#include "core/base/bits.h"
#include "search/search.h"
#include "tests/support/checked_search.h"
#include "tests/support/containers.h"
#include "utf8grep/compressor/pack.h"

// Replaces each byte of invalid UTF-8.
static void make_valid(uint8_t *text, size_t length) {
    for (int32_t at = 0; at < (int32_t)length;) {
        const int32_t start = at;
        UChar32 character;
        U8_NEXT(text, at, (int32_t)length, character);
        if (character < 0) {
            memset(text + start, '?', at - start);
        }
    }
}

static size_t read_length(const uint8_t **at, size_t nibble) {
    for (bool more = nibble == 15; more; more = *(*at)++ == 255) {
        nibble += **at;
    }
    return nibble;
}

static void assert_boundary(const random_text *text, size_t position) {
    assert_true(position == text->length || !U8_IS_TRAIL(text->bytes[position]));
}

// Returns the number of matches.
static size_t walk_sequences(const buffer *file, const random_text *text, bool valid) {
    size_t position = 0, matches = 0;
    for (const uint8_t *at = file->bytes + (file->bytes[4] & 8 ? 15 : 7); load32(at); at += 4) {
        const size_t size = load32(at) & 0x7FFFFFFF;
        const bool stored = load32(at) >> 31;
        const uint8_t *end = at + 4 + size;
        size_t match_start = 0, literals = size;
        for (at += 4; at < end;) {
            const uint8_t token = stored ? 0 : *at++;
            literals = stored ? size : read_length(&at, token >> 4);
            at += literals;
            position += literals;
            assert_boundary(text, valid ? position : text->length);
            if (at < end) {
                const size_t offset = load16(at);
                at += 2;
                match_start = position;
                position += 4 + read_length(&at, token & 15);
                matches++;
                assert_boundary(text, valid ? position : text->length);
                assert_boundary(text, valid ? match_start - offset : text->length);
                assert_boundary(text, valid ? position - offset : text->length);
            }
        }
        assert_true(!match_start || (literals >= 5 && position - match_start >= 12));
    }
    assert_int_equal(position, text->length);
    return matches;
}

static void assert_liblz4_reads(const buffer *file, const random_text *text) {
    LZ4F_dctx *context;
    assert_false(LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)));
    size_t written = text->length + 1, read = file->length;
    uint8_t *decoded = malloc(written);
    assert_int_equal(LZ4F_decompress(context, decoded, &written, file->bytes, &read, NULL), 0);
    assert_int_equal(read, file->length);
    assert_int_equal(written, text->length);
    assert_memory_equal(decoded, text->bytes, written);
    free(decoded);
    LZ4F_freeDecompressionContext(context);
}

static pack_options random_packing(random_source *source) {
    return (pack_options){.threads = random_between(source, 1, 3),
                          .isa = isa_best(),
                          .level = random_percent(source, 50) ? 1 : 9,
                          .block_size = RANDOM_ITEM(source, ((uint32_t[]){0, 0, 17, 1000, 65536})),
                          .content_checksum = random_percent(source, 30)};
}

static size_t random_length(random_source *source) {
    return random_below(source, RANDOM_ITEM(source, ((uint32_t[]){20, 300, 5000, 5000, 150000})));
}

static void every_sequence_is_aligned_and_any_input_comes_back(void **state) {
    (void)state;
    random_source source = random_start();
    size_t matches = 0;
    for (uint32_t round = 0; round < 400; round++) {
        random_pattern *pattern = random_pattern_new(&source, 4);
        random_text text = random_text_new(&source, pattern, random_length(&source), round % 3 == 0);
        const bool valid = round % 2;
        if (valid) {
            make_valid(text.bytes, text.length);
        }
        for (size_t at = 0; round % 10 == 0 && at < text.length; at++) {
            text.bytes[at] = round % 20 ? random_next(&source) : 0x80;
        }
        pack_options options = random_packing(&source);
        options.no_cut = round % 7 == 0;
        buffer file = packed_by(utf8_lz4_pack, &options, text.bytes, text.length);
        matches += walk_sequences(&file, &text, valid && !options.no_cut);
        assert_liblz4_reads(&file, &text);
        options.threads = 1;
        buffer again = packed_by(utf8_lz4_pack, &options, text.bytes, text.length);
        assert_int_equal(again.length, file.length);
        assert_memory_equal(again.bytes, file.bytes, file.length);
        buffer_free(&again);
        buffer_free(&file);
        free(text.bytes);
        random_pattern_free(pattern);
    }
    assert_true(matches > 10000);
}

static void utf8grep_serves_only_unaligned_blocks_through_their_bytes(void **state) {
    (void)state;
    random_source source = random_start();
    uint64_t aligned_blocks = 0, unaligned_blocks = 0;
    for (uint32_t round = 0; round < 900; round++) {
        random_pattern *pattern = random_pattern_new(&source, random_between(&source, 1, 6));
        search_case sample = {pattern,
                              random_text_new(&source, pattern, random_length(&source), round % 3 == 0)};
        make_valid(sample.text.bytes, sample.text.length);
        sample.expected = oracle_search(pattern, sample.text.bytes, sample.text.length);
        const pack_options packing = random_packing(&source);
        buffer stored;
        if (round % 2) {
            stored = packed_by(utf8_lz4_pack, &packing, sample.text.bytes, sample.text.length);
        } else {
            container_new(&source, FORMAT_LZ4, sample.text.bytes, sample.text.length, &stored);
        }
        memory_file file = memory_file_new(stored.bytes, stored.length);
        const char *algorithms[] = {NULL, NULL, "thesis", "bit-logic", round % 2 ? "trust-alignment" : NULL};
        const search_options options = {.route.engine = "utf8grep",
                                        .route.algorithm = RANDOM_ITEM(&source, algorithms),
                                        .route.code_width = RANDOM_ITEM(&source, ((uint32_t[]){0, 0, 4, 8})),
                                        .isa = random_between(&source, ISA_SCALAR, isa_widest()),
                                        .threads = random_between(&source, 1, 3)};
        search_result result;
        assert_int_not_equal(checked_search(&sample, file.path, options, &result), SEARCH_DIFFERS);
        assert_true(round % 2 == 0 || result_counter(&result, "blocks_unaligned") == 0);
        aligned_blocks += result.blocks - result_counter(&result, "blocks_unaligned");
        unaligned_blocks += result_counter(&result, "blocks_unaligned");
        memory_file_free(&file);
        buffer_free(&stored);
        free(sample.expected.lines);
        free(sample.text.bytes);
        random_pattern_free(pattern);
    }
    assert_true(aligned_blocks > 1000 && unaligned_blocks > 1000);
}

typedef enum { NO_CUT, SOURCE_START, SOURCE_END, RUN_START, RUN_END, RUN_INSIDE, CUT_KINDS } cut_kind;

static void add_length(buffer *block, size_t length) {
    for (size_t left = length - 15; length >= 15; left -= 255) {
        append_bytes(block, &(uint8_t){min_size(left, 255)}, 1);
        if (left < 255) {
            break;
        }
    }
}

// The literals are characters of two bytes, but for the cut. An offset of 0 ends the block.
static void add_sequence(buffer *block, size_t literals, size_t offset, size_t match, cut_kind cut) {
    append_bytes(block, &(uint8_t){min_size(literals, 15) << 4 | min_size(match - 4, 15)}, 1);
    add_length(block, literals);
    for (size_t at = 0; at < literals; at++) {
        const uint8_t byte = (at + (cut == RUN_START)) % 2 ? 0xB6 : 0xD0;
        append_bytes(block, cut == RUN_INSIDE && at / 2 == literals / 4 ? &(uint8_t){0xFF} : &byte, 1);
    }
    if (offset) {
        append_bytes(block, (uint8_t[]){offset, offset >> 8}, 2);
        add_length(block, match - 4);
    }
}

static size_t random_even(random_source *source, uint32_t least) {
    return least + 2 * random_below(source, RANDOM_ITEM(source, ((uint32_t[]){4, 4, 4, 25, 100})));
}

// Other compressors cut so often that any one check would catch them. Every match here reads the first run.
static void one_cut_of_any_kind_is_noticed(void **state) {
    (void)state;
    random_source source = random_start();
    for (uint32_t round = 0; round < 1500; round++) {
        const cut_kind kind = round % CUT_KINDS;
        const uint32_t faulty = random_below(&source, 60);
        buffer file = {0};
        append_bytes(&file, "\x04\x22\x4D\x18\x60\x40\x82size", 11);
        add_sequence(&file, 600, 600, 4, NO_CUT);
        size_t written = 604;
        for (uint32_t index = 0; index < 60; index++) {
            const cut_kind cut = index == faulty ? kind : NO_CUT;
            const size_t literals =
                random_even(&source, cut >= RUN_START ? 4 : 0) - (cut == RUN_START || cut == RUN_END);
            const size_t match = random_even(&source, 4) + (cut == SOURCE_START || cut == SOURCE_END);
            const size_t from = random_even(&source, 20) + (cut == SOURCE_START);
            add_sequence(&file, literals, written + literals - from, match, cut);
            written += literals + match;
        }
        add_sequence(&file, 12, 0, 4, NO_CUT);
        store32(file.bytes + 7, file.length - 11);
        append_bytes(&file, "\0\0\0\0", 4);
        memory_file stored = memory_file_new(file.bytes, file.length);
        const search_options options = {.route.engine = "utf8grep",
                                        .route.algorithm = random_percent(&source, 20) ? "copy64" : NULL,
                                        .route.code_width = 2U << random_below(&source, 3),
                                        .isa = random_between(&source, ISA_SCALAR, isa_widest()),
                                        .threads = 1};
        cz_error error;
        search_result result;
        search *searcher = search_new(&(regex_source){"\xD0\xB6", 2}, 1, &options, &error);
        assert_true(search_file(searcher, stored.path, NULL, &result, &error));
        assert_int_equal(result_counter(&result, "blocks_unaligned"), kind != NO_CUT);
        search_free(searcher);
        memory_file_free(&stored);
        buffer_free(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_sequence_is_aligned_and_any_input_comes_back),
        cmocka_unit_test(one_cut_of_any_kind_is_noticed),
        cmocka_unit_test(utf8grep_serves_only_unaligned_blocks_through_their_bytes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
