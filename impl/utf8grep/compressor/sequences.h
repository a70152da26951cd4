// Writes the sequences of an LZ4 block, and keeps matches to whole characters (thesis 4.2.2).
#pragma once

#include "core/base/byte_copy.h"
#include "core/format/lz4/block.h"

// A block ends in this many literals, and no match starts in its last MATCHLESS_END bytes.
enum { LAST_LITERALS = 5, MATCHLESS_END = 12, LONGEST_OFFSET = 65535 };

ALWAYS_INLINE bool is_continuation(uint8_t byte) {
    return (byte & 0xC0) == 0x80;
}

// The nearest character boundary at or after, or at or before, `at`. They give up after three bytes, so that
// binary data still compresses. Without `cut`, every position is a boundary.
ALWAYS_INLINE size_t boundary_after(const uint8_t *text, size_t at, bool cut) {
    return !cut ? at : at + lowest_bit(((load32(text + at) & 0xC0C0C0) ^ 0x808080) | 1 << 24) / 8;
}

// at >= 3.
ALWAYS_INLINE size_t boundary_before(const uint8_t *text, size_t at, bool cut) {
    return !cut ? at : at - 3 + highest_bit(((load32(text + at - 3) & 0xC0C0C000) ^ 0x80808000) | 1) / 8;
}

ALWAYS_INLINE uint8_t *put_extension(uint8_t *out, size_t length) {
    if (RARELY(length >= 15 + 255)) {
        const size_t full = (length - 15) / 255;
        out = (uint8_t *)memset(out, 255, full) + full;
        length -= 255 * full;
    }
    *out = (uint8_t)(length - 15);
    return out + (length >= 15);
}

// A match length of 0 ends the block. Writes up to 64 bytes past the result.
ALWAYS_INLINE uint8_t *put_sequence(uint8_t *out, const uint8_t *literals, size_t literal_length,
                                    size_t offset, size_t match_length) {
    const size_t match_code = match_length ? match_length - LZ4_MIN_MATCH : 0;
    *out++ = (uint8_t)(min_size(literal_length, 15) << 4 | min_size(match_code, 15));
    if (RARELY(literal_length >= 15)) {
        out = put_extension(out, literal_length);
        byte_copy_run(out, literals, literal_length);
    } else {
        memcpy(out, literals, 16);
    }
    out += literal_length;
    if (!match_length) {
        return out;
    }
    store32(out, (uint32_t)offset);
    return put_extension(out + 2, match_code);
}
