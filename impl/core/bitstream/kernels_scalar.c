#include "core/base/bits.h"
#include "core/bitstream/kernels.h"

#define KERNELS kernels_scalar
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

static void transpose(const uint8_t *symbols, uint64_t *planes, size_t stride, size_t words) {
    for (size_t byte = 0; byte < 8 * words; byte++) {
        const uint64_t eight = load64(symbols + 8 * byte);
#pragma GCC unroll 8
        for (uint32_t bit = 0; bit < 8; bit++) {
            ((uint8_t *)(planes + bit * stride))[byte] = gather_low_bits(eight >> bit);
        }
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

#include "core/bitstream/stream_template.h"
