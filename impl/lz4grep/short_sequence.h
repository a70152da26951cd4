// The copies of one short sequence in twisted form, with AVX2 and without a branch on a common length.
//
// Its stores start at the byte that holds the last symbol before it, and its match is read as if it began
// there too. The head, which is that byte's symbols and then the literals, replaces the first bits.
#pragma once

#include "core/base/intrinsics.h"
#include "core/format/lz4/block.h"
#include "core/format/lz4/walk_hooks.h"
#include "lz4grep/twisted_copy.h"

// In symbols: the literals that a head holds, and all that a short sequence makes.
enum { HEAD_LITERALS = 14, LONGEST_SHORT = 124 };

// Positions count bits, or bytes at width 8.
typedef struct {
    uint8_t *out;
    const uint8_t *literals, *first; // a symbol for each compressed byte from `first` on
    size_t last;                     // the position of the last symbol written
    uint64_t kept;                   // below width 8, the byte that holds it
    size_t lowest;                   // a match may not reach further back than the symbol after this
} short_writer;

ALWAYS_INLINE size_t unit_of(uint32_t width) {
    return width == 8 ? 1 : width;
}

// count <= 64.
ALWAYS_INLINE uint64_t first_bits(uint64_t value, size_t count) {
    return count < 64 ? low_bits(value, count) : value;
}

// The powers of two from 128 down, each in both halves of a 32-bit number.
#define SHIFT_FACTORS 0x800080, 0x400040, 0x200020, 0x100010, 0x80008, 0x40004, 0x20002, 0x10001

// 32 bytes of `array` from bit `position` on. It reads up to 2 bytes before them. The shifts are
// multiplications of 16-bit lanes, which can take their other operand straight from memory.
ALWAYS_INLINE __m256i shifted_source(const uint8_t *array, size_t position) {
    static const int32_t factors[8] = {SHIFT_FACTORS};
    const uint8_t *from = array + ((position + 7) >> 3);
    const __m256i factor = _mm256_set1_epi32(factors[(position + 7) & 7]);
    return _mm256_or_si256(_mm256_mullo_epi16(factor, _mm256_loadu_si256((const __m256i *)from)),
                           _mm256_mulhi_epu16(factor, _mm256_loadu_si256((const __m256i *)(from - 2))));
}

ALWAYS_INLINE uint64_t head_of(const short_writer *self, size_t literal_index, uint32_t width) {
    const size_t used = (self->last & 7) + width;
    return low_bits(self->kept, used) | bits_load(self->literals, literal_index * width) << used;
}

// For widths below 8. `length` counts the literals too, and is at most `offset` and LONGEST_SHORT.
ALWAYS_INLINE void put_sequence(short_writer *self, size_t literal_index, size_t literal_length,
                                size_t offset, size_t length, inspector *watcher, uint32_t width) {
    for (; literal_length > HEAD_LITERALS; literal_length -= HEAD_LITERALS, length -= HEAD_LITERALS) {
        const uint64_t head = head_of(self, literal_index, width);
        store64(self->out + (self->last >> 3), head);
        self->kept = head >> (((self->last & 7) + HEAD_LITERALS * width) & ~(size_t)7);
        self->last += HEAD_LITERALS * width;
        literal_index += HEAD_LITERALS;
    }
    const size_t source = (self->last & ~(size_t)7) - offset * width;
    const size_t last_of_head = (self->last & 7) + literal_length * width;
    const uint64_t head = head_of(self, literal_index, width);
    const __m256i match = shifted_source(self->out, source);
    uint8_t *to = self->out + (self->last >> 3);
    if (width == 4) {
        _mm256_storeu_si256((__m256i *)(to + 32), shifted_source(self->out + 32, source));
    }
    _mm256_storeu_si256((__m256i *)to, match);
    // Where the match fills the last byte, that is read before the head is stored. So the next sequence does
    // not wait for this one's head, nor that for the one before.
    self->last += length * width;
    self->kept = self->out[self->last >> 3];
    const uint64_t front = (uint64_t)_mm_cvtsi128_si64(_mm256_castsi256_si128(match));
    store64(to, front ^ first_bits(front ^ head, last_of_head + width));
    if (width == 1) {
        self->kept = self->out[self->last >> 3];
    }
    INSPECT(inspect_edge(watcher, front >> last_of_head, width));
}

// The same at width 8, where nothing needs merging.
ALWAYS_INLINE void put_bytes(short_writer *self, size_t literal_index, size_t literal_length, size_t offset,
                             size_t length, inspector *watcher) {
    uint8_t *to = self->out + self->last + 1, *match = to + literal_length;
    byte_copy_run(to, self->literals + literal_index, literal_length);
    byte_copy_run(match, match - offset, length - literal_length);
    self->last += length;
    INSPECT(inspect_edge(watcher, *(match - offset - 1), 8));
}
