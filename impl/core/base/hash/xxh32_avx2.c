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
