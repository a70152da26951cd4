#include "core/base/hash/crc32.h"

// A value is a polynomial modulo the generator, with the constant term in its highest bit.
#define GENERATOR UINT32_C(0xEDB88320)
#define ONE UINT32_C(0x80000000)

static uint32_t multiply(uint32_t factor, uint32_t other) {
    uint32_t product = 0;
    for (; factor; factor <<= 1) {
        product ^= other & -(factor >> 31);
        other = other >> 1 ^ (GENERATOR & -(other & 1));
    }
    return product;
}

// x to the power of the length in bits.
uint32_t crc32_shift(uint64_t length) {
    uint32_t power = ONE;
    for (uint32_t square = ONE >> 8; length; length >>= 1, square = multiply(square, square)) {
        power = length & 1 ? multiply(power, square) : power;
    }
    return power;
}

uint32_t crc32_join(uint32_t earlier, uint32_t later, uint32_t shift) {
    return multiply(earlier, shift) ^ later;
}
