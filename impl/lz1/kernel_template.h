// Template: the table KERNELS of LZ1's inner loops. The including file defines first:
//
//   LANES                                 the candidates that one comparison covers
//   both_equal(a, first, b, second)       bit i is set where a[i] == first and b[i] == second
#pragma once

#include "lz1/kernels.h"
#include "lz4grep/twisted_copy.h"

// Every candidate is looked at, nearest first. Only one that has the first byte, and the byte that would beat
// the best so far, is compared in full.
static lz1_match search(const uint8_t *text, size_t at, size_t nearest, size_t farthest, size_t most) {
    lz1_match best = {0};
    for (size_t offset = nearest; offset <= farthest && best.length < most; offset += LANES) {
        const size_t count = min_size(LANES, farthest + 1 - offset), far = offset + count - 1;
        const uint8_t *candidates = text + at - far;
        uint64_t left = both_equal(candidates, text[at], candidates + best.length, text[at + best.length]) &
                        UINT64_MAX >> (64 - count);
        while (RARELY(left)) {
            const size_t lane = highest_bit(left);
            const size_t length = match_end(text, at, far - lane, at + most) - at;
            best = length > best.length ? (lz1_match){(uint32_t)(far - lane), (uint32_t)length} : best;
            left = best.length < most ? low_bits(left, lane) : 0;
        }
    }
    return best;
}

// A triple's next byte and the following triple's match together have the shape of an LZ4 sequence.
ALWAYS_INLINE size_t copy_at(const lz1_chunk *chunk, size_t first, size_t end, const uint8_t *literals,
                             uint8_t *out, size_t *written, uint32_t width) {
    const lz1_encoding encoding = chunk->settings.encoding;
    const size_t size = lz1_triple_size(encoding), length = chunk->header.length;
    const uint8_t *triples = chunk->triples.bytes + first * size;
    copy_state state = copy_begin(out, *written, literals, width);
    size_t index = 0, at = *written;
    for (; index < end - first; index++) {
        const lz1_match match = lz1_read_match(triples + index * size, encoding);
        if (RARELY(!lz1_match_fits(match, at, length))) {
            break;
        }
        // A short copy reads from up to a byte before the literal's place, and needs a whole byte of match.
        if (RARELY(index == 0 || match.offset + 8 > at || match.length * width < (width == 1 ? 1 : 8) ||
                   !copy_is_short(1, match.offset, match.length, width))) {
            if (index) {
                copy_literals(&state, index * size - 1, 1, width);
            }
            if (match.length) {
                copy_match(&state, match.offset, match.length, width);
            }
        } else {
            copy_short(&state, index * size - 1, 1, match.offset, match.length, width);
        }
        at += match.length + 1;
    }
    if (index) {
        copy_literals(&state, index * size - 1, 1, width);
    }
    *written = at;
    return first + index;
}

static size_t copy(const lz1_chunk *chunk, size_t first, size_t end, const uint8_t *literals, uint8_t *out,
                   size_t *written, uint32_t width) {
    return width == 1   ? copy_at(chunk, first, end, literals, out, written, 1)
           : width == 2 ? copy_at(chunk, first, end, literals, out, written, 2)
           : width == 4 ? copy_at(chunk, first, end, literals, out, written, 4)
                        : copy_at(chunk, first, end, literals, out, written, 8);
}

const lz1_kernels KERNELS = {search, copy};
