#include "core/base/hash/xxh64.h"

typedef uint64_t words __attribute__((vector_size(32), aligned(1), may_alias));

// Each stripe's products are made a batch ahead, beside the chains, which wait for their multiplications.
void xxh64_batches_avx2(uint64_t lanes[4], const uint8_t *bytes, size_t count) {
    enum { WORDS = XXH64_BATCH / 8 };
    uint64_t a = lanes[0], b = lanes[1], c = lanes[2], d = lanes[3];
    words prime = (words){0} + XXH64_PRIME_2;
#ifdef __AVX2__
    // With a known factor the compiler would shift and add.
    __asm__("" : "+x"(prime));
#endif
    _Alignas(64) uint64_t products[WORDS];
    for (size_t at = 0; at < WORDS; at += 4) {
        *(words *)(products + at) = *(const words *)(bytes + 8 * at) * prime;
    }
    for (size_t done = XXH64_BATCH; done <= count; done += XXH64_BATCH) {
        const uint8_t *next = bytes + (done < count ? done : 0);
        __asm__("" : "+m"(products));
#pragma GCC unroll 8
        for (size_t at = 0; at < WORDS; at += 4) {
            a = xxh64_round(a, products[at]);
            b = xxh64_round(b, products[at + 1]);
            c = xxh64_round(c, products[at + 2]);
            d = xxh64_round(d, products[at + 3]);
            *(words *)(products + at) = *(const words *)(next + 8 * at) * prime;
            // In a vector, the chains would take twice as long.
            __asm__("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d));
        }
    }
    memcpy(lanes, (uint64_t[]){a, b, c, d}, 4 * sizeof a);
}
