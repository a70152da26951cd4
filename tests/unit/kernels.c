// Each ISA's kernels against definitions that go one position at a time.
#include <isa-l/crc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include <cmocka.h>

#include "core/base/bitmap.h"
#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/base/hash/crc32.h"
#include "core/base/hash/xxh32.h"
#include "core/base/hash/xxh64.h"
#include "lz4grep/kernels.h"
#include "tests/support/random.h"

enum { WORDS = 24, POSITIONS = 64 * WORDS, ROUNDS = 60 };

typedef struct {
    _Alignas(64) uint64_t words[WORDS];
} stream;

// Runs of ones as long as several vectors, which long addition must cross, among noise.
static stream random_stream(random_source *source) {
    stream made = {0};
    const uint32_t longest = RANDOM_ITEM(source, ((uint32_t[]){1, 4, 100, 900}));
    for (size_t at = random_below(source, 2 * POSITIONS / 3); at < POSITIONS; at += random_below(source, 9)) {
        for (uint32_t left = random_between(source, 1, longest); left && at < POSITIONS; left--) {
            bitmap_set(made.words, at++);
        }
    }
    return made;
}

static void expect(const stream *actual, const stream *expected, bool any) {
    assert_memory_equal(actual, expected, sizeof *actual);
    assert_int_equal(any, bitmap_next(expected->words, 0, POSITIONS) < POSITIONS);
}

static void check_streams(random_source *source, const stream_kernels *kernels) {
    const stream a = random_stream(source), b = random_stream(source), c = random_stream(source);
    const uint32_t distance = random_between(source, 1, 63);
    stream out, chosen = {0}, ahead = {0}, advanced = {0}, starred = {0};
    uint64_t count = 0;
    for (size_t at = 0; at < POSITIONS; at++) {
        count += bitmap_has(a.words, at);
        if (bitmap_has(bitmap_has(a.words, at) ? b.words : c.words, at)) {
            bitmap_set(chosen.words, at);
        }
        if (at + distance < POSITIONS && bitmap_has(a.words, at) && bitmap_has(b.words, at + distance)) {
            bitmap_set(ahead.words, at);
        }
        if (at + distance < POSITIONS && bitmap_has(a.words, at) && bitmap_has(b.words, at)) {
            bitmap_set(advanced.words, at + distance);
        }
        if (bitmap_has(ahead.words, at) ||
            (at && bitmap_has(starred.words, at - 1) && bitmap_has(c.words, at - 1))) {
            bitmap_set(starred.words, at);
        }
    }
    expect(&out, &chosen, kernels->select(out.words, a.words, b.words, c.words, WORDS));
    expect(&out, &ahead, kernels->and_ahead(out.words, a.words, b.words, distance, WORDS));
    kernels->match_star(out.words, out.words, c.words, WORDS);
    assert_memory_equal(&out, &starred, sizeof out);
    kernels->advance(out.words, a.words, b.words, distance, WORDS);
    assert_memory_equal(&out, &advanced, sizeof out);
    assert_int_equal(kernels->popcount(a.words, WORDS), count);
}

static void check_test(random_source *source, const stream_kernels *kernels, const uint8_t *bytes) {
    byte_set set = {0};
    for (uint32_t ranges = random_between(source, 1, 3); ranges; ranges--) {
        const uint32_t first = random_below(source, 256);
        const byte_set range =
            byte_set_range(first, random_percent(source, 50) ? first : random_between(source, first, 255));
        byte_set_unite(&set, &range);
    }
    stream out, members = {0};
    for (size_t at = 0; at < POSITIONS; at++) {
        if (byte_set_has(&set, bytes[at])) {
            bitmap_set(members.words, at);
        }
    }
    const symbol_test test = symbol_test_new(&set);
    expect(&out, &members, kernels->test(out.words, bytes, &test, WORDS));

    stream candidates = random_stream(source);
    uint64_t occupied, expected = 0;
    for (size_t word = 0; word < WORDS; word++) {
        candidates.words[word] *= random_percent(source, 50);
        expected |= (uint64_t)(candidates.words[word] != 0) << word;
        members.words[word] &= candidates.words[word];
    }
    assert_int_equal(kernels->find_words(&occupied, candidates.words, WORDS), __builtin_popcountll(expected));
    assert_int_equal(occupied, expected);
    expect(&out, &members, kernels->test_words(out.words, candidates.words, &occupied, bytes, &test, WORDS));
}

static void check_twist(random_source *source, cpu_isa isa, const uint8_t *bytes, uint32_t width) {
    const twist_kernels *kernels = twist_kernels_for(isa);
    uint8_t code_of[256], codes[POSITIONS + BUFFER_PADDING] = {0};
    const uint32_t share = RANDOM_ITEM(source, ((uint32_t[]){1, 100}));
    for (uint32_t byte = 0; byte < 256; byte++) {
        code_of[byte] = random_percent(source, share) ? random_below(source, 1U << width) : 1;
    }
    const code_table table = code_table_new(code_of);
    kernels->classify(codes, bytes, &table, POSITIONS);
    if (width < 8) {
        kernels->twist(codes, width, POSITIONS);
    }
    stream planes[8];
    (width < 8 ? kernels->untwist[width] : kernels_for(isa)->transpose)(codes, planes->words, WORDS, WORDS);
    for (size_t at = 0; at < POSITIONS; at++) {
        assert_int_equal(low_bits(bits_load(codes, at * width), width), code_of[bytes[at]]);
        for (uint32_t bit = 0; bit < width; bit++) {
            assert_int_equal(bitmap_has(planes[bit].words, at), code_of[bytes[at]] >> bit & 1);
        }
    }
}

static void kernels_follow_their_definitions(void **state) {
    (void)state;
    random_source source = random_start();
    for (cpu_isa isa = ISA_SCALAR; isa <= isa_widest(); isa++) {
        printf("%s\n", isa_name(isa));
        for (uint32_t round = 0; round < ROUNDS; round++) {
            uint8_t bytes[POSITIONS + BUFFER_PADDING];
            for (size_t at = 0; at < sizeof bytes; at++) {
                bytes[at] = random_below(&source, 256);
            }
            check_streams(&source, kernels_for(isa));
            check_test(&source, kernels_for(isa), bytes);
            check_twist(&source, isa, bytes, 1U << round % 4);
        }
    }
}

static void xxh32_agrees_with_the_library(void **state) {
    (void)state;
    random_source source = random_start();
    uint8_t bytes[2000];
    for (size_t length = 0; length < sizeof bytes; length++) {
        bytes[length] = random_below(&source, 256);
        xxh32 hash = xxh32_begin(random_between(&source, ISA_SCALAR, isa_widest()));
        hash.in_vector = random_percent(&source, 50);
        for (size_t at = 0, count; at < length; at += count) {
            count = min_size(length - at, random_below(&source, length % 2 ? 40 : 900));
            xxh32_add(&hash, bytes + at, count);
        }
        assert_int_equal(xxh32_end(&hash), XXH32(bytes, length, 0));
    }
}

static void xxh64_agrees_with_the_library(void **state) {
    (void)state;
    random_source source = random_start();
    uint8_t bytes[2000];
    for (size_t length = 0; length < sizeof bytes; length++) {
        bytes[length] = random_below(&source, 256);
        xxh64 hash = xxh64_begin(random_between(&source, ISA_SCALAR, isa_widest()));
        for (size_t at = 0, count; at < length; at += count) {
            count = min_size(length - at, random_below(&source, length % 2 ? 70 : 1200));
            xxh64_add(&hash, bytes + at, count);
        }
        assert_int_equal(xxh64_end(&hash), XXH64(bytes, length, 0));
    }
}

static void joined_crcs_agree_with_the_library(void **state) {
    (void)state;
    random_source source = random_start();
    static uint8_t bytes[600000];
    for (size_t at = 0; at < sizeof bytes; at++) {
        bytes[at] = random_below(&source, 256);
    }
    for (size_t length = 0; length < sizeof bytes; length += 1 + length / 8) {
        const size_t cut = random_between(&source, 0, length);
        assert_int_equal(crc32_join(crc32_gzip_refl(0, bytes, cut),
                                    crc32_gzip_refl(0, bytes + cut, length - cut), crc32_shift(length - cut)),
                         crc32_gzip_refl(0, bytes, length));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(kernels_follow_their_definitions),
                                       cmocka_unit_test(xxh32_agrees_with_the_library),
                                       cmocka_unit_test(xxh64_agrees_with_the_library),
                                       cmocka_unit_test(joined_crcs_agree_with_the_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
