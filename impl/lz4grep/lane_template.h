// Template: the BCC, Twist and Untwist kernels, for an ISA that has the operations of bitstream/vector.h. The
// including file defines first:
//
//   lanes_pack(to, v, width)      stores the low 2 or 4 bits of each lane, side by side
//   lanes_rows(from, stride)      16 bytes from every `stride` bytes
//   pairs_low(a, b, bits), pairs_high(a, b, bits)    interleave a half of each row, by 32 or 64 bits
//   lanes_of_mask(mask)           every bit set in the lanes of the mask
#pragma once

#include "lz4grep/kernels.h"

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

static void join(uint8_t *codes, const uint64_t *const streams[8], size_t words) {
    memset(codes, 0, 64 * words);
    for (uint32_t bit = 0; bit < 8; bit++) {
        const uint8_t *stream = (const uint8_t *)streams[bit];
        for (size_t position = 0; stream && position < 64 * words; position += LANES) {
            lane_mask members;
            memcpy(&members, stream + position / 8, sizeof members);
            const lanes joined =
                lanes_load(codes + position) | (lanes_of_mask(members) & (uint8_t)(1 << bit));
            memcpy(codes + position, &joined, LANES);
        }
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

// Byte i of the LANES * `hands` bytes goes to v[i % hands]. There are 2 or 4 hands.
ALWAYS_INLINE void lanes_deal(vector v[4], const uint8_t *from, uint32_t hands) {
    static const uint8_t by_two[16] = {0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15};
    static const uint8_t by_four[16] = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
    vector sorted[4];
#pragma GCC unroll 4
    for (uint32_t hand = 0; hand < hands; hand++) {
        sorted[hand] = (vector)lanes_look_up(lanes_rows(from + 16 * hand, 16 * hands),
                                             lanes_row(hands == 2 ? by_two : by_four));
    }
#pragma GCC unroll 2
    for (uint32_t half = 0; half < hands / 2; half++) {
        const vector front = hands == 2 ? sorted[0]
                             : half     ? pairs_high(sorted[0], sorted[1], 32)
                                        : pairs_low(sorted[0], sorted[1], 32);
        const vector back = hands == 2 ? sorted[1]
                            : half     ? pairs_high(sorted[2], sorted[3], 32)
                                       : pairs_low(sorted[2], sorted[3], 32);
        v[2 * half] = pairs_low(front, back, 64);
        v[2 * half + 1] = pairs_high(front, back, 64);
    }
}

// Trades the bits of `low` that are at `distance` above `mask` for those of `high` at `mask`.
ALWAYS_INLINE void trade_bits(vector *low, vector *high, uint32_t distance, uint64_t mask) {
    const vector different = (*low >> distance ^ *high) & mask * EACH_BYTE;
    *low ^= different << distance;
    *high ^= different;
}

// Eight codes fill `width` bytes, which lanes_deal puts in the same lane of different vectors. Three rounds
// of trading then leave each vector with one bit of all eight.
ALWAYS_INLINE void untwist(const uint8_t *twisted, uint32_t width, uint64_t *planes, size_t stride,
                           size_t words) {
    for (size_t word = 0; word < words; word += VECTOR_WORDS) {
        vector v[4];
        lanes_deal(v, twisted + 8 * width * word, width);
        if (width == 2) {
            trade_bits(&v[0], &v[1], 4, 0x0F);
            trade_bits(&v[0], &v[1], 2, 0x33);
            trade_bits(&v[0], &v[1], 1, 0x55);
            *(vector *)(planes + stride + word) = v[1];
        } else {
            trade_bits(&v[0], &v[2], 4, 0x0F);
            trade_bits(&v[1], &v[3], 4, 0x0F);
            trade_bits(&v[0], &v[1], 2, 0x33);
            trade_bits(&v[2], &v[3], 2, 0x33);
            trade_bits(&v[0], &v[2], 1, 0x55);
            trade_bits(&v[1], &v[3], 1, 0x55);
            *(vector *)(planes + stride + word) = v[2];
            *(vector *)(planes + 2 * stride + word) = v[1];
            *(vector *)(planes + 3 * stride + word) = v[3];
        }
        *(vector *)(planes + word) = v[0];
    }
}
