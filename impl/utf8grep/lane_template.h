// Template: classify_plain of kernel_template.h, for an ISA that has the operations of bitstream/vector.h.
#pragma once

#include "utf8grep/kernels.h"

typedef int8_t signed_lanes __attribute__((vector_size(LANES)));

// What a lead byte tells itself and the bytes after it. A byte's role is all that it is told.
enum { AT_LEAD = 1, AT_SECOND = 2, AT_MIDDLE = 4, AT_THIRD = 8, IS_LEAD = 0x80 };
enum { OF_TWO = IS_LEAD | AT_LEAD | AT_SECOND, OF_THREE = OF_TWO | AT_MIDDLE | AT_THIRD };

// As signed numbers, continuation bytes are the least.
ALWAYS_INLINE lanes is_continuation(const uint8_t *bytes) {
    return (lanes)((signed_lanes)lanes_load(bytes) < -64);
}

ALWAYS_INLINE void classify_plain(const char_table *table, const uint8_t *bytes, size_t count, uint8_t *codes,
                                  uint8_t *shapes, uint64_t *others) {
    static const uint8_t message_of_row[16] = {
        [0xC] = OF_TWO, [0xD] = OF_TWO, [0xE] = OF_THREE, [0xF] = OF_THREE};
    static const uint8_t bit_of_row[16] = {[0xC] = 1, [0xD] = 2, [0xE] = 4};
    // Both are differences from what an invalid byte has.
    static const uint8_t shape_of_role[16] = {[AT_LEAD] = SHAPE_INVALID | SHAPE_NONFINAL,
                                              [AT_SECOND] = SHAPE_INVALID | SHAPE_NONINITIAL,
                                              [AT_SECOND | AT_MIDDLE] =
                                                  SHAPE_INVALID | SHAPE_NONINITIAL | SHAPE_NONFINAL,
                                              [AT_THIRD] = SHAPE_INVALID | SHAPE_NONINITIAL};
    const uint8_t invalid = table->ascii.code_of[0xFF], front = table->nonfinal ^ invalid,
                  last = table->plain_code ^ invalid;
    const uint8_t code_of_role[16] = {
        [AT_LEAD] = front, [AT_SECOND] = last, [AT_SECOND | AT_MIDDLE] = front, [AT_THIRD] = last};
    const lanes code_changes = lanes_row(code_of_role), plain_leads = lanes_row(table->plain_leads);
    vector earlier = {0};
    for (size_t at = 0; at < count; at += LANES) {
        const lanes here = lanes_load(bytes + at), row = (lanes)((vector)here >> 4) & 15;
        const lanes message = lanes_look_up(lanes_row(message_of_row), row);
        const lanes started = message & is_continuation(bytes + at + 1) &
                              (is_continuation(bytes + at + 2) | (lanes)(message == OF_TWO));
        const lanes is_other =
            (lanes)((lanes_look_up(plain_leads, here & 15) & lanes_look_up(lanes_row(bit_of_row), row)) == 0);
        store_mask(others, at, lanes_bit(started & is_other, 7));

        const vector sent = (vector)(started & ~is_other), before = vector_after(earlier, sent);
        const lanes role = ((lanes)sent & AT_LEAD) |
                           ((lanes)(sent << 8 | before >> 56) & (AT_SECOND | AT_MIDDLE)) |
                           ((lanes)(sent << 16 | before >> 48) & AT_THIRD);
        const lanes code = lanes_load(codes + at) ^ lanes_look_up(code_changes, role);
        const lanes shape = (here & SHAPE_INVALID) ^ lanes_look_up(lanes_row(shape_of_role), role);
        memcpy(codes + at, &code, LANES);
        memcpy(shapes + at, &shape, LANES);
        earlier = sent;
    }
}
