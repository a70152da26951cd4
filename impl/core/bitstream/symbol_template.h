// Template: the kernels on symbols, for an ISA with byte vectors. The including file defines first:
//
//   LANES, lanes                  a type of that many bytes that C's operators work on
//   lane_mask                     an integer with one bit a lane
//   lanes_equal(a, b), lanes_at_most(a, b), lanes_share_bits(a, b), lanes_bit(v, bit)     each a lane_mask
//   lanes_row(row)                16 bytes, repeated
//   lanes_look_up(row, index)     row[index & 15], or 0 where the index has its top bit set
//   lanes_add_saturated(a, b)
//   lanes_unpack(from, width)     LANES symbols of 2 or 4 bits, each in the low bits of its lane
//   lanes_pack(to, v, width)      the reverse
#pragma once

#include "core/base/bits.h"
#include "core/bitstream/kernels.h"

ALWAYS_INLINE lanes lanes_load(const uint8_t *from) {
    lanes loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

ALWAYS_INLINE lanes lanes_all(uint8_t value) {
    return (lanes){0} + value;
}

ALWAYS_INLINE void store_mask(void *stream, size_t position, lane_mask mask) {
    memcpy((uint8_t *)stream + position / 8, &mask, sizeof mask);
}

ALWAYS_INLINE void untwist_at(const uint8_t *symbols, uint32_t width, uint64_t *planes, size_t stride,
                              size_t words) {
    for (size_t position = 0; position < 64 * words; position += LANES) {
        const uint8_t *from = symbols + position * width / 8;
        const lanes unpacked = width == 8 ? lanes_load(from) : lanes_unpack(from, width);
#pragma GCC unroll 8
        for (uint32_t bit = 0; bit < width; bit++) {
            store_mask(planes + bit * stride, position, lanes_bit(unpacked, bit));
        }
    }
}

static void untwist(const uint8_t *symbols, uint32_t width, uint64_t *planes, size_t stride, size_t words) {
    if (width == 2) {
        untwist_at(symbols, 2, planes, stride, words);
    } else if (width == 4) {
        untwist_at(symbols, 4, planes, stride, words);
    } else {
        untwist_at(symbols, 8, planes, stride, words);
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

static void classify(uint8_t *codes, const uint8_t *bytes, const code_table *table, size_t count) {
    const uint32_t row_count = table->row_count;
    for (size_t position = 0; position < count; position += 2 * LANES) {
        const lanes here[2] = {lanes_load(bytes + position), lanes_load(bytes + position + LANES)};
        lanes found[2] = {lanes_all(table->usual), lanes_all(table->usual)};
        for (uint32_t row = 0; row < row_count; row++) {
            const lanes start = lanes_all(table->row_start[row]),
                        differences = lanes_row(table->differences[row]);
#pragma GCC unroll 2
            for (uint32_t half = 0; half < 2; half++) {
                // Only a byte of this row keeps its top bit clear.
                found[half] ^=
                    lanes_look_up(differences, lanes_add_saturated(here[half] ^ start, lanes_all(0x70)));
            }
        }
        memcpy(codes + position, &found[0], LANES);
        memcpy(codes + position + LANES, &found[1], LANES);
    }
}

static void twist(uint8_t *codes, uint32_t width, size_t count) {
    for (size_t position = 0; position < count; position += LANES) {
        const lanes here = lanes_load(codes + position);
        if (width == 1) {
            store_mask(codes, position, lanes_bit(here, 0));
        } else if (width == 2) {
            lanes_pack(codes + position / 4, here, 2);
        } else {
            lanes_pack(codes + position / 2, here, 4);
        }
    }
}
