// Literal copy and match copy (thesis 3.1) for symbols of 8 bits. All of them may write up to 80 bytes past
// their end.
#pragma once

#include "core/base/bits.h"

typedef uint64_t bytes32 __attribute__((vector_size(32), aligned(1), may_alias));

enum { BYTE_SHORT_MATCH = 64 };

ALWAYS_INLINE void copy_32_bytes(uint8_t *to, const uint8_t *from) {
    *(bytes32 *)to = *(const bytes32 *)from;
}

// The source is elsewhere, or at least 32 bytes behind.
ALWAYS_INLINE void byte_copy_run(uint8_t *to, const uint8_t *from, size_t length) {
    size_t done = 0;
    do {
        copy_32_bytes(to + done, from + done);
        copy_32_bytes(to + done + 32, from + done + 32);
        done += 64;
    } while (done < length);
}

ALWAYS_INLINE bool byte_copy_is_short(size_t literal_length, size_t offset, size_t match_length) {
    return !RARELY(literal_length >= 15) && !RARELY(match_length > BYTE_SHORT_MATCH) &&
           !RARELY(offset < match_length);
}

// A short sequence has no branch on its lengths, whose mispredictions cost more than the wasted bytes.
ALWAYS_INLINE void byte_copy_short(uint8_t *to, const uint8_t *literals, size_t literal_length,
                                   size_t offset) {
    memcpy(to, literals, 16);
    to += literal_length;
    const bytes32 first = *(const bytes32 *)(to - offset), second = *(const bytes32 *)(to - offset + 32);
    *(bytes32 *)to = first;
    *(bytes32 *)(to + 32) = second;
}

ALWAYS_INLINE void byte_copy_match(uint8_t *to, size_t offset, size_t length) {
    if (offset == 1) {
        const bytes32 run = (bytes32){0} + to[-1] * EACH_BYTE;
        for (size_t done = 0; done < length; done += 32) {
            *(bytes32 *)(to + done) = run;
        }
        return;
    }
    // A match that overlaps its source repeats it, so each copy doubles the usable offset.
    for (; offset < 32; offset *= 2) {
        copy_32_bytes(to, to - offset);
        if (length <= offset) {
            return;
        }
        to += offset;
        length -= offset;
    }
    byte_copy_run(to, to - offset, length);
}

// For compressors: the end of the match at `at`, which is not past `limit`. The text is padded like a buffer.
ALWAYS_INLINE size_t match_end(const uint8_t *text, size_t at, size_t offset, size_t limit) {
    for (; at < limit; at += 8) {
        const uint64_t differences = load64(text + at) ^ load64(text + at - offset);
        if (differences) {
            return min_size(at + lowest_bit(differences) / 8, limit);
        }
    }
    return limit;
}
