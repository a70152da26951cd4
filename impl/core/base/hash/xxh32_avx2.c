#include "core/base/bits.h"
#include "core/base/hash/xxh32_lanes.h"

typedef uint32_t words __attribute__((vector_size(32), aligned(1), may_alias));

void xxh32_batches_avx2(uint32_t lanes[4], const uint8_t *bytes, size_t count) {
    uint32_t a = lanes[0], b = lanes[1], c = lanes[2], d = lanes[3];
    _Alignas(64) uint32_t products[XXH32_BATCH / 4];
    for (const uint8_t *batch = bytes; batch < bytes + count; batch += XXH32_BATCH) {
        __builtin_prefetch(batch + 8 * XXH32_BATCH);
        __builtin_prefetch(batch + 8 * XXH32_BATCH + 128);
#pragma GCC unroll 8
        for (size_t at = 0; at < XXH32_BATCH / 4; at += 8) {
            *(words *)(products + at) = *(const words *)(batch + 4 * at) * XXH32_PRIME_2;
        }
        // Reading the products back is cheaper than extracting them.
        __asm__("" : "+m"(products));
#pragma GCC unroll 16
        for (size_t at = 0; at < XXH32_BATCH / 4; at += 4) {
            a = xxh32_round(a, products[at]);
            b = xxh32_round(b, products[at + 1]);
            c = xxh32_round(c, products[at + 2]);
            d = xxh32_round(d, products[at + 3]);
        }
    }
    memcpy(lanes, (uint32_t[]){a, b, c, d}, 4 * sizeof a);
}

// Keeps the compiler from taking a product apart, or a sum in another order.
ALWAYS_INLINE xxh32_stripe opaque(xxh32_stripe value) {
#ifdef __AVX2__
    __asm__("" : "+x"(value));
#endif
    return value;
}

void xxh32_vector_avx2(uint32_t lanes[4], const uint8_t *bytes, size_t count) {
    if (!count) {
        return;
    }
    const xxh32_stripe none = {0}, first = opaque(none + XXH32_PRIME_1),
                       second = opaque(none + XXH32_PRIME_2);
    const xxh32_stripe shifted = opaque(first << 13);
    xxh32_stripe sum = xxh32_first_sum(lanes, bytes);
#pragma GCC unroll 4
    for (size_t at = sizeof(xxh32_stripe); at < count; at += sizeof(xxh32_stripe)) {
        sum = opaque(sum * shifted + opaque(*(const xxh32_stripe *)(bytes + at) * second)) +
              (sum >> 19) * first;
    }
    xxh32_last_sum(lanes, sum);
}
