// Template: the sequence_copier COPY_SEQUENCES. Each ISA compiles it once.
#pragma once

#include "core/base/byte_copy.h"
#include "core/format/parts/sequences.h"

// Matches within NEAR bytes are in the cache anyway. The others are fetched so many sequences ahead.
enum { NEAR = 256 << 10, AHEAD = 16 };
// Where sequences are longer than this in the mean, a match copies 64 bytes at once and not 32.
enum { NARROW_MEAN = 14 };

// As for LZ4, a short sequence copies more than it needs, and has no branch on its lengths.
ALWAYS_INLINE bool copy_one(const sequence *next, uint8_t **to, const uint8_t **from, const uint8_t *floor,
                            size_t width) {
    const size_t run = next->literals, match = next->match, offset = next->offset;
    memcpy(*to, *from, 16);
    if (RARELY(run > 16)) {
        byte_copy_run(*to, *from, run);
    }
    *to += run;
    *from += run;
    if (RARELY(offset - 1 >= (size_t)(*to - floor))) {
        return !match;
    }
    const bytes32 first = *(const bytes32 *)(*to - offset), second = *(const bytes32 *)(*to - offset + 32);
    *(bytes32 *)*to = first;
    if (width > 32) {
        *(bytes32 *)(*to + 32) = second;
    }
    if (RARELY(match > min_size(offset, width))) {
        byte_copy_match(*to, offset, match);
    }
    *to += match;
    return true;
}

ALWAYS_INLINE bool copy_all(uint8_t *to, const uint8_t *floor, const sequence *sequences, size_t count,
                            const uint8_t **literals, size_t width) {
    const uint8_t *from = *literals;
    const sequence *next = sequences, *const end = sequences + count;
    if (to - floor > NEAR && count > AHEAD) {
        uintptr_t place = (uintptr_t)to; // of the sequence that is fetched; a damaged one may point anywhere
        for (const sequence *later = next; later < next + AHEAD; later++) {
            place += (size_t)later->literals + later->match;
        }
        for (; next < end - AHEAD; next++) {
            place += next[AHEAD].literals;
            // NOLINTNEXTLINE(performance-no-int-to-ptr): as a pointer, it could not lie outside the text
            __builtin_prefetch((const void *)(place - next[AHEAD].offset));
            place += next[AHEAD].match;
            if (!copy_one(next, &to, &from, floor, width)) {
                return false;
            }
        }
    }
    for (; next < end; next++) {
        if (!copy_one(next, &to, &from, floor, width)) {
            return false;
        }
    }
    *literals = from;
    return true;
}

bool COPY_SEQUENCES(uint8_t *to, const uint8_t *floor, const sequence *sequences, const passage *made,
                    const uint8_t **literals) {
    const size_t count = made->sequences;
    return made->length > NARROW_MEAN * count ? copy_all(to, floor, sequences, count, literals, 64)
                                              : copy_all(to, floor, sequences, count, literals, 32);
}
