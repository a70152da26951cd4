// Template: the BCC, Twist and Untwist kernels, for an ISA that has the operations of bitstream/vector.h. The
// including file defines first:
//
//   lanes_unpack(from, width)     LANES codes of 2 or 4 bits, each in the low bits of its lane
//   lanes_pack(to, v, width)      the reverse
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

ALWAYS_INLINE void untwist(const uint8_t *twisted, uint32_t width, uint64_t *planes, size_t stride,
                           size_t words) {
    for (size_t position = 0; position < 64 * words; position += LANES) {
        store_planes(planes, stride, position, lanes_unpack(twisted + position * width / 8, width), width);
    }
}
