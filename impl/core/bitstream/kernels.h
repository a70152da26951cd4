// The SIMD kernels, one table an ISA. A stream has one bit for each position of the text, in 64-bit words.
// Streams are aligned to 64 bytes and `words` is a positive multiple of STREAM_GRAIN. An output may be the
// same array as a marker input. A kernel that returns bool tells whether its output has any bit set.
#pragma once

#include "core/base/cpu.h"
#include "core/bitstream/char_bitmap.h"
#include "core/format/lz4/block.h"
#include "core/regex/byte_set.h"

enum { STREAM_GRAIN = 8 };

// A set of symbols, in the form that is quickest to test.
typedef struct {
    enum {
        TEST_EQUAL,
        TEST_RANGE,
        TEST_COLUMNS, // no two members have the same low four bits
        TEST_HALF,    // all members have the same top bit
        TEST_TABLE,
    } kind;
    uint8_t first, last;
    uint8_t columns[16]; // the member with those low bits, or else a symbol without them
    uint8_t rows[2][16]; // bit (s >> 4 & 7) of rows[s >> 7][s & 15] is set for each member s
} symbol_test;

symbol_test symbol_test_new(const byte_set *set);

// A map from bytes to class codes, as the rows of 16 that differ from its commonest code.
typedef struct {
    uint8_t code_of[256];
    uint8_t usual, row_count;
    uint8_t row_start[16];
    uint8_t differences[16][16]; // code_of ^ usual
} code_table;

code_table code_table_new(const uint8_t code_of[256]);

typedef struct {
    // Splits symbols of 2, 4 or 8 bits into that many streams, `stride` words apart: the thesis's Untwist,
    // and at width 8 its S2P.
    void (*untwist)(const uint8_t *symbols, uint32_t width, uint64_t *planes, size_t stride, size_t words);
    // One class stream straight from symbols of 8 bits.
    bool (*test)(uint64_t *out, const uint8_t *symbols, const symbol_test *test, size_t words);
    // `candidates` & that stream, which it computes only for the words in `occupied`; see `find_words`.
    bool (*test_words)(uint64_t *out, const uint64_t *candidates, const uint64_t *occupied,
                       const uint8_t *symbols, const symbol_test *test, size_t words);
    // How many calls of `test` cost what transposing does, with the formulas over its planes.
    uint32_t tests_per_transposition;
    // Keeps the candidates that start a member. Each has the shape of a character of `length` bytes.
    bool (*look_up)(uint64_t *out, const uint64_t *candidates, const uint8_t *text,
                    const char_bitmap *members, uint32_t length, size_t words);

    // condition ? yes : no
    bool (*select)(uint64_t *out, const uint64_t *condition, const uint64_t *yes, const uint64_t *no,
                   size_t words);
    // out[i] = a[i] & b[i + distance], with 0 < distance < 64
    bool (*and_ahead)(uint64_t *out, const uint64_t *a, const uint64_t *b, uint32_t distance, size_t words);
    // Advance(markers & class, distance), with 0 < distance < 64
    bool (*advance)(uint64_t *out, const uint64_t *markers, const uint64_t *class, uint32_t distance,
                    size_t words);
    // (((markers & class) + class) ^ class) | markers
    void (*match_star)(uint64_t *out, const uint64_t *markers, const uint64_t *class, size_t words);
    // Sets a bit of `occupied` for each word that is not zero, and returns their number.
    size_t (*find_words)(uint64_t *occupied, const uint64_t *stream, size_t words);
    // Any alignment and any number of words.
    uint64_t (*popcount)(const uint64_t *stream, size_t words);

    // These two round `count` up to a multiple of 128. `twist` packs codes into 1, 2 or 4 bits, in place.
    void (*classify)(uint8_t *codes, const uint8_t *bytes, const code_table *table, size_t count);
    void (*twist)(uint8_t *codes, uint32_t width, size_t count);
    lz4_copy *lz4_copy[9]; // indexed by width
} stream_kernels;

extern const stream_kernels kernels_scalar, kernels_avx2, kernels_avx512;

// The CPU must have `isa`.
const stream_kernels *kernels_for(cpu_isa isa);
