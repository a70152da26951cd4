// Unaligned little-endian access to bytes and to packed bits. Bit i of an array is bit i % 8 of byte i / 8.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "czgrep needs a little-endian CPU");

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)

#define EACH_BYTE UINT64_C(0x0101010101010101)

// The bits that one 64-bit access reaches from any bit position.
enum { BITS_PER_ACCESS = 56 };

ALWAYS_INLINE size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

ALWAYS_INLINE size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

ALWAYS_INLINE uint16_t load16(const uint8_t *from) {
    uint16_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

ALWAYS_INLINE uint32_t load32(const uint8_t *from) {
    uint32_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

ALWAYS_INLINE uint64_t load64(const uint8_t *from) {
    uint64_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

ALWAYS_INLINE void store32(uint8_t *to, uint32_t value) {
    memcpy(to, &value, sizeof value);
}

ALWAYS_INLINE void store64(uint8_t *to, uint64_t value) {
    memcpy(to, &value, sizeof value);
}

// count < 64.
ALWAYS_INLINE uint64_t low_bits(uint64_t value, size_t count) {
    return value & ~(UINT64_MAX << count);
}

// value != 0 for both.
ALWAYS_INLINE size_t lowest_bit(uint64_t value) {
    return (size_t)__builtin_ctzll(value);
}

ALWAYS_INLINE size_t highest_bit(uint64_t value) {
    return (size_t)(63 - __builtin_clzll(value));
}

// Compilers know this form. Where the CPU may lack the instruction, their own function costs a call.
ALWAYS_INLINE uint64_t count_bits(uint64_t value) {
    value -= value >> 1 & 0x55 * EACH_BYTE;
    value = (value & 0x33 * EACH_BYTE) + (value >> 2 & 0x33 * EACH_BYTE);
    return ((value + (value >> 4)) & 0x0F * EACH_BYTE) * EACH_BYTE >> 56;
}

// Bit 0 of each byte, gathered by one multiplication.
ALWAYS_INLINE uint8_t gather_low_bits(uint64_t bytes) {
    return (uint8_t)((bytes & EACH_BYTE) * UINT64_C(0x0102040810204080) >> 56);
}

// Bit i is set when byte i is 0.
ALWAYS_INLINE uint8_t zero_bytes(uint64_t bytes) {
    const uint64_t low = 0x7F * EACH_BYTE;
    return gather_low_bits(~(((bytes & low) + low) | bytes) >> 7);
}

// The low BITS_PER_ACCESS bits of the result are those from `position` on. Reads 8 bytes.
ALWAYS_INLINE uint64_t bits_load(const uint8_t *array, size_t position) {
    return load64(array + (position >> 3)) >> (position & 7);
}

// Keeps the bits before `position` and overwrites the rest of 8 bytes.
ALWAYS_INLINE void bits_store(uint8_t *array, size_t position, uint64_t value) {
    uint8_t *to = array + (position >> 3);
    store64(to, low_bits(*to, position & 7) | value << (position & 7));
}

// Changes one symbol of `width` bits, and nothing else.
static inline void symbol_replace(uint8_t *symbols, size_t position, size_t width, uint8_t symbol) {
    uint8_t *byte = symbols + position * width / 8;
    const size_t shift = position * width % 8;
    *byte ^= (uint8_t)(low_bits((uint64_t)(*byte >> shift ^ symbol), width) << shift);
}

// Appends `count` bits. The ranges must not overlap, and both arrays need 8 bytes of padding.
static inline void bits_append(uint8_t *to, size_t to_position, const uint8_t *from, size_t from_position,
                               size_t count) {
    if (((to_position | from_position) & 7) == 0) {
        memcpy(to + (to_position >> 3), from + (from_position >> 3), (count + 7) >> 3);
        return;
    }
    for (size_t done = 0; done < count; done += BITS_PER_ACCESS) {
        bits_store(to, to_position + done, bits_load(from, from_position + done));
    }
}
