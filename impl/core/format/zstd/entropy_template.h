// Template: the literal_reader READ_LITERALS and the sequence_reader READ_SEQUENCES. Each ISA compiles it
// once.
#pragma once

#include "core/format/zstd/back_bits.h"
#include "core/format/zstd/block.h"

enum { LITERALS_A_PEEK = 5 };

// Reads `count` literals from each of `streams`, whose outputs are `stride` apart. They do not wait for each
// other.
ALWAYS_INLINE void read_rounds(const uint16_t *table, back_bits *in, size_t streams, uint8_t *to,
                               size_t stride, size_t count) {
    // A marker below the bits counts those that are shifted out.
    uint64_t bits[4];
#pragma GCC unroll 4
    for (size_t stream = 0; stream < streams; stream++) {
        bits[stream] = back_peek(&in[stream]) | 1;
    }
#pragma GCC unroll 5
    for (size_t index = 0; index < count; index++) {
#pragma GCC unroll 4
        for (size_t stream = 0; stream < streams; stream++) {
            const uint32_t entry = table[bits[stream] >> (64 - HUFFMAN_BITS)];
            bits[stream] <<= entry & 63;
            to[stream * stride + index] = (uint8_t)(entry >> 8);
        }
    }
#pragma GCC unroll 4
    for (size_t stream = 0; stream < streams; stream++) {
        in[stream].left -= (ptrdiff_t)lowest_bit(bits[stream]);
    }
}

ALWAYS_INLINE bool finish_stream(const uint16_t *table, back_bits *in, uint8_t *to, size_t count) {
    for (; count >= LITERALS_A_PEEK && in->left >= 0; count -= LITERALS_A_PEEK, to += LITERALS_A_PEEK) {
        read_rounds(table, in, 1, to, 0, LITERALS_A_PEEK);
    }
    for (; count && in->left >= 0; count--) {
        read_rounds(table, in, 1, to++, 0, 1);
    }
    return in->left == 0;
}

bool READ_LITERALS(const zstd_tables *tables, const zstd_block *block, const uint8_t *content, uint8_t *to) {
    enum { JUMP_TABLE = 6 };
    const uint8_t *data = content + block->literals_at;
    const size_t count = block->literal_count, size = block->literals_size, share = (count + 3) / 4;
    back_bits in[4];
    if (block->form == LITERALS_ONE_STREAM) {
        in[0] = back_bits_new(data, size);
        return finish_stream(tables->literals, in, to, count);
    }
    for (size_t stream = 0, at = JUMP_TABLE; stream < 4; stream++) {
        const size_t own = stream < 3 ? load16(data + 2 * stream) : size - at;
        if (at + own > size || 3 * share > count) {
            return false;
        }
        in[stream] = back_bits_new(data + at, own);
        at += own;
    }
    size_t done = 0;
    for (; done + LITERALS_A_PEEK <= count - 3 * share &&
           (in[0].left | in[1].left | in[2].left | in[3].left) >= 0;
         done += LITERALS_A_PEEK) {
        read_rounds(tables->literals, in, 4, to + done, share, LITERALS_A_PEEK);
    }
    bool sound = true;
#pragma GCC unroll 4
    for (size_t stream = 0; stream < 4; stream++) {
        sound &= finish_stream(tables->literals, &in[stream], to + stream * share + done,
                               (stream < 3 ? share : count - 3 * share) - done);
    }
    return sound;
}

// Takes the top `count` of the word's low `*below` bits.
ALWAYS_INLINE uint32_t take_field(uint64_t word, uint32_t *below, uint32_t count) {
    *below -= count;
    return (uint32_t)low_bits(word >> (*below & 63), count);
}

bool READ_SEQUENCES(const zstd_tables *tables, const zstd_block *block, const uint8_t *content, size_t size,
                    sequence_state *state) {
    back_bits in = back_bits_new(content + block->sequences_at, size - block->sequences_at);
    const fse_entry *run_code =
        &tables->states[LITERAL_LENGTHS][back_take(&in, block->codes.codes[LITERAL_LENGTHS].log)];
    const fse_entry *offset_code = &tables->states[OFFSETS][back_take(&in, block->codes.codes[OFFSETS].log)];
    const fse_entry *match_code =
        &tables->states[MATCH_LENGTHS][back_take(&in, block->codes.codes[MATCH_LENGTHS].log)];
    uint32_t first = state->latest[0], second = state->latest[1], third = state->latest[2];
    sequence *to = state->to;
    uint64_t sums = 0; // the literals, and above them the matches
    ptrdiff_t unread = -1;
    for (uint32_t left = block->sequence_count; left; left--) {
        if (RARELY(in.left < 0)) {
            return false;
        }
        uint64_t word = back_peek(&in);
        uint32_t below = 64;
        const uint32_t coded = offset_code->value + take_field(word, &below, offset_code->extra_bits);
        const uint32_t match = match_code->value + take_field(word, &below, match_code->extra_bits);
        // A run's extra bits and the three states take up to 16 and 26 more.
        if (RARELY(below < 7U + 26 + run_code->extra_bits)) {
            in.left -= 64 - below;
            word = back_peek(&in);
            below = 64;
        }
        const uint32_t run = run_code->value + take_field(word, &below, run_code->extra_bits);
        unread = in.left - (64 - below);
        run_code =
            &tables->states[LITERAL_LENGTHS][run_code->next + take_field(word, &below, run_code->bits)];
        match_code =
            &tables->states[MATCH_LENGTHS][match_code->next + take_field(word, &below, match_code->bits)];
        offset_code =
            &tables->states[OFFSETS][offset_code->next + take_field(word, &below, offset_code->bits)];
        in.left -= 64 - below;

        // Values up to 3 name the latest offsets, and after no literals they start with the second.
        if (coded > 3) {
            third = second;
            second = first;
            first = coded - 3;
        } else {
            const uint32_t which = coded - (run > 0);
            const uint32_t offset = which == 0 ? first : which == 1 ? second : which == 2 ? third : first - 1;
            if (RARELY(!offset)) {
                return false;
            }
            third = which >= 2 ? second : third;
            second = which >= 1 ? first : second;
            first = offset;
        }
        sums += (uint64_t)match << 32 | run;
        if (RARELY((run | match) > UINT16_MAX)) {
            if ((uint32_t)sums + (sums >> 32) > ZSTD_LARGEST_BLOCK) {
                return false;
            }
            to = put_long_sequence(to, run, match, first);
        } else {
            *to++ = (sequence){(uint16_t)run, (uint16_t)match, first};
        }
    }
    *state = (sequence_state){{first, second, third}, to, (uint32_t)sums, (uint32_t)sums + (sums >> 32)};
    return unread == 0;
}
