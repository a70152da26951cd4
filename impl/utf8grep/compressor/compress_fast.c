// Program 4.1 of the thesis: a greedy search that starts and ends its matches between characters.
#include "utf8grep/compressor/compress.h"
#include "utf8grep/compressor/sequences.h"

// Whole characters cost a few percent on CJK text, which a larger table than liblz4's, with two places
// for each hash, wins back.
enum { HASH_BITS = 14, HASHED_BYTES = 6 };
// After this many misses the search lengthens its stride, so that incompressible data goes quickly.
enum { PATIENCE = 64 };

ALWAYS_INLINE size_t hash_at(const uint8_t *text) {
    return (load64(text) << (64 - 8 * HASHED_BYTES)) * UINT64_C(0x9E3779B185EBCA87) >> (64 - HASH_BITS);
}

// Returns the last two positions with the same hash, the later one in the low half.
ALWAYS_INLINE uint32_t remember(uint32_t *latest, const uint8_t *text, size_t at) {
    uint32_t *entry = &latest[hash_at(text + at)];
    const uint32_t places = *entry;
    *entry = places << 16 | (uint16_t)at;
    return places;
}

bool compress_fast(const uint8_t *text, size_t length, bool cut, uint8_t *out, size_t *size, buffer *scratch,
                   cz_error *error) {
    // Positions modulo 2^16: every entry names a place within the window, and comparing shows if it is right.
    const size_t table_size = sizeof(uint32_t) << HASH_BITS;
    if (!buffer_reserve(scratch, table_size, error)) {
        return false;
    }
    uint32_t *latest = memset(scratch->bytes, 0, table_size);
    uint8_t *to = out;
    size_t anchor = 0;
    for (size_t at = 1, misses = PATIENCE; at + MATCHLESS_END + 3 < length;) {
        const uint32_t places = remember(latest, text, at);
        size_t offset = (uint16_t)(at - places);
        if (load32(text + at) == load32(text + at - offset) && offset) {
            const size_t older = (uint16_t)(at - (places >> 16));
            size_t end = match_end(text, at + LZ4_MIN_MATCH, offset, length - LAST_LITERALS);
            if (load32(text + end - 3) == load32(text + end - 3 - older) && older) {
                const size_t other_end = match_end(text, at, older, length - LAST_LITERALS);
                offset = other_end > end ? older : offset;
                end = max_size(end, other_end);
            }
            size_t start = at;
            while (RARELY(start > anchor && start > offset && text[start - 1] == text[start - 1 - offset])) {
                start--;
            }
            start = boundary_after(text, start, cut);
            end = boundary_before(text, end, cut);
            if (end >= start + LZ4_MIN_MATCH) {
                to = put_sequence(to, text + anchor, start - anchor, offset, end - start);
                remember(latest, text, end - 3);
                at = anchor = end;
                misses = PATIENCE;
                continue;
            }
        }
        at += misses++ / PATIENCE;
    }
    *size = (size_t)(put_sequence(to, text + anchor, length - anchor, 0, 0) - out);
    return true;
}
