#include "core/base/bits.h"
#include "core/bitstream/kernels.h"

#define KERNELS kernels_scalar
#define COPY_BYTES lz4_copy_bytes_scalar
enum { VECTOR_WORDS = 1, TESTS_PER_TRANSPOSITION = 1 };

typedef uint64_t vector;

ALWAYS_INLINE bool vector_any(vector v) {
    return v != 0;
}

ALWAYS_INLINE uint64_t vector_zeros(vector v) {
    return v == 0;
}

ALWAYS_INLINE vector vector_after(vector previous, vector v) {
    (void)v;
    return previous;
}

ALWAYS_INLINE vector vector_before(vector v, vector next) {
    (void)v;
    return next;
}

ALWAYS_INLINE vector vector_add(vector a, vector b, uint32_t *carry) {
    const vector sum = a + b, total = sum + *carry;
    *carry = (sum < a) | (total < sum);
    return total;
}

// Eight symbols, each in the low bits of a byte.
ALWAYS_INLINE uint64_t unpack(const uint8_t *from, uint32_t width) {
    if (width == 8) {
        return load64(from);
    }
    uint64_t spread = width == 4 ? load32(from) : load16(from);
    spread = (spread | spread << (32 - 4 * width)) & low_bits(UINT64_MAX, 4 * width) * UINT64_C(0x100000001);
    spread =
        (spread | spread << (16 - 2 * width)) & low_bits(UINT64_MAX, 2 * width) * UINT64_C(0x1000100010001);
    return spread | spread << (8 - width);
}

ALWAYS_INLINE void untwist_at(const uint8_t *symbols, uint32_t width, uint64_t *planes, size_t stride,
                              size_t words) {
    for (size_t byte = 0; byte < 8 * words; byte++) {
        const uint64_t eight = unpack(symbols + byte * width, width);
#pragma GCC unroll 8
        for (uint32_t bit = 0; bit < width; bit++) {
            ((uint8_t *)(planes + bit * stride))[byte] = gather_low_bits(eight >> bit);
        }
    }
}

static void untwist(const uint8_t *symbols, uint32_t width, uint64_t *planes, size_t stride, size_t words) {
    if (width == 2) {
        untwist_at(symbols, 2, planes, stride, words);
    } else if (width == 4) {
        untwist_at(symbols, 4, planes, stride, words);
    } else {
        untwist_at(symbols, 8, planes, stride, words);
    }
}

ALWAYS_INLINE uint8_t has_symbol(const symbol_test *set, uint32_t symbol) {
    return set->rows[symbol >> 7][symbol & 15] >> (symbol >> 4 & 7) & 1;
}

static bool test(uint64_t *out, const uint8_t *symbols, const symbol_test *set, size_t words) {
    const uint64_t first = set->first * EACH_BYTE;
    uint8_t is_member[256];
    for (uint32_t symbol = 0; set->kind != TEST_EQUAL && symbol < 256; symbol++) {
        is_member[symbol] = has_symbol(set, symbol);
    }
    uint32_t any = 0;
    for (size_t byte = 0; byte < 8 * words; byte++) {
        uint32_t members = 0;
        if (set->kind == TEST_EQUAL) {
            members = zero_bytes(load64(symbols + 8 * byte) ^ first);
        } else {
#pragma GCC unroll 8
            for (uint32_t bit = 0; bit < 8; bit++) {
                members = 2 * members + is_member[symbols[8 * byte + 7 - bit]];
            }
        }
        ((uint8_t *)out)[byte] = (uint8_t)members;
        any |= members;
    }
    return any != 0;
}

static bool test_words(uint64_t *out, const uint64_t *candidates, const uint64_t *occupied,
                       const uint8_t *symbols, const symbol_test *set, size_t words) {
    (void)occupied;
    uint64_t any = 0;
    for (size_t word = 0; word < words; word++) {
        uint64_t members = 0;
        for (uint64_t left = candidates[word]; left; left &= left - 1) {
            members |= (uint64_t)has_symbol(set, symbols[64 * word + lowest_bit(left)]) << lowest_bit(left);
        }
        any |= out[word] = members;
    }
    return any != 0;
}

static void classify(uint8_t *codes, const uint8_t *bytes, const code_table *table, size_t count) {
#pragma GCC unroll 8
    for (size_t position = 0; position < (count + 127) / 128 * 128; position++) {
        codes[position] = table->code_of[bytes[position]];
    }
}

static void twist(uint8_t *codes, uint32_t width, size_t count) {
    for (size_t position = 0; position < count; position += 8) {
        uint64_t packed = load64(codes + position);
        packed = (packed | packed >> (8 - width)) & UINT64_C(0x00FF00FF00FF00FF);
        packed =
            (packed | packed >> (16 - 2 * width)) & low_bits(UINT64_MAX, 4 * width) * UINT64_C(0x100000001);
        store32(codes + position * width / 8, (uint32_t)(packed | packed >> (32 - 4 * width)));
    }
}

#include "core/bitstream/stream_template.h"
