// Template: the kernels on symbols of 8 bits, for an ISA that has the operations of vector.h.
#pragma once

#include "core/base/bits.h"
#include "core/bitstream/kernels.h"

static void transpose(const uint8_t *symbols, uint64_t *planes, size_t stride, size_t words) {
    for (size_t position = 0; position < 64 * words; position += LANES) {
        store_planes(planes, stride, position, lanes_load(symbols + position), 8);
    }
}

// A symbol_test in registers.
typedef struct {
    lanes first, span, low, high, bits, columns;
} lane_test;

ALWAYS_INLINE lane_test lane_test_new(const symbol_test *set) {
    static const uint8_t row_bits[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    return (lane_test){lanes_all(set->first),   lanes_all((uint8_t)(set->last - set->first)),
                       lanes_row(set->rows[0]), lanes_row(set->rows[1]),
                       lanes_row(row_bits),     lanes_row(set->columns)};
}

ALWAYS_INLINE lane_mask test_lanes(const lane_test *set, uint32_t kind, const uint8_t *symbols) {
    const lanes here = lanes_load(symbols);
    if (kind == TEST_EQUAL) {
        return lanes_equal(here, set->first);
    }
    if (kind == TEST_RANGE) {
        return lanes_at_most(here - set->first, set->span);
    }
    if (kind == TEST_COLUMNS) {
        return lanes_equal(lanes_look_up(set->columns, here & 15), here);
    }
    const lanes column = kind == TEST_HALF
                             ? lanes_look_up(set->low | set->high, here ^ (set->first & 0x80))
                             : lanes_look_up(set->low, here) | lanes_look_up(set->high, here ^ 0x80);
    return lanes_share_bits(column, lanes_look_up(set->bits, (lanes)((vector)here >> 4) & 15));
}

// Calls `function` with the test's kind as a constant first argument.
#define FOR_KIND(set, function, ...)                                                                         \
    ((set)->kind == TEST_EQUAL     ? function(TEST_EQUAL, __VA_ARGS__)                                       \
     : (set)->kind == TEST_RANGE   ? function(TEST_RANGE, __VA_ARGS__)                                       \
     : (set)->kind == TEST_COLUMNS ? function(TEST_COLUMNS, __VA_ARGS__)                                     \
     : (set)->kind == TEST_HALF    ? function(TEST_HALF, __VA_ARGS__)                                        \
                                   : function(TEST_TABLE, __VA_ARGS__))

ALWAYS_INLINE bool test_as(uint32_t kind, uint64_t *out, const uint8_t *symbols, const symbol_test *set,
                           size_t words) {
    const lane_test loaded = lane_test_new(set);
    lane_mask any = 0;
    for (size_t grain = 0; grain < words; grain += STREAM_GRAIN) {
#pragma GCC unroll 16
        for (size_t position = 0; position < 64 * STREAM_GRAIN; position += LANES) {
            const lane_mask members = test_lanes(&loaded, kind, symbols + 64 * grain + position);
            store_mask(out + grain, position, members);
            any |= members;
        }
    }
    return any != 0;
}

static bool test(uint64_t *out, const uint8_t *symbols, const symbol_test *set, size_t words) {
    return FOR_KIND(set, test_as, out, symbols, set, words);
}

ALWAYS_INLINE bool test_words_as(uint32_t kind, uint64_t *out, const uint64_t *candidates,
                                 const uint64_t *occupied, const uint8_t *symbols, const symbol_test *set,
                                 size_t words) {
    const lane_test loaded = lane_test_new(set);
    uint64_t any = 0;
    for (size_t first = 0; first < words; first += 64) {
        for (uint64_t left = occupied[first / 64]; left; left &= left - 1) {
            const size_t word = first + lowest_bit(left);
            uint64_t members = 0;
#pragma GCC unroll 2
            for (size_t position = 0; position < 64; position += LANES) {
                members |= (uint64_t)test_lanes(&loaded, kind, symbols + 64 * word + position) << position;
            }
            any |= out[word] = candidates[word] & members;
        }
    }
    return any != 0;
}

static bool test_words(uint64_t *out, const uint64_t *candidates, const uint64_t *occupied,
                       const uint8_t *symbols, const symbol_test *set, size_t words) {
    memset(out, 0, words * sizeof *out);
    return FOR_KIND(set, test_words_as, out, candidates, occupied, symbols, set, words);
}
