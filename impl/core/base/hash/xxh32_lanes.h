// XXH32's four chains, which the portable code and the vector kernel share.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define XXH32_PRIME_1 UINT32_C(0x9E3779B1)
#define XXH32_PRIME_2 UINT32_C(0x85EBCA77)

// Each adds a multiple of XXH32_BATCH bytes.
enum { XXH32_BATCH = 256 };
void xxh32_batches_avx2(uint32_t lanes[4], const uint8_t *bytes, size_t count);
void xxh32_vector_avx2(uint32_t lanes[4], const uint8_t *bytes, size_t count);

static inline uint32_t rotate_left(uint32_t value, uint32_t distance) {
    return value << distance | value >> (32 - distance);
}

// `product` is the lane's next four bytes times XXH32_PRIME_2.
static inline uint32_t xxh32_round(uint32_t lane, uint32_t product) {
    lane = rotate_left(lane + product, 13) * XXH32_PRIME_1;
    // On Intel, in one vector, the four chains would wait three times as long for each multiplication.
    __asm__("" : "+r"(lane));
    return lane;
}

// The four chains in one vector, for a loop that hashes beside other work. A `sum` is the lanes with a
// stripe's products added. The two halves of its rotation are multiplied apart, so that a round is one shift,
// one product and one addition deep.
typedef uint32_t xxh32_stripe __attribute__((vector_size(16), aligned(1), may_alias));

static inline xxh32_stripe xxh32_first_sum(const uint32_t lanes[4], const uint8_t *bytes) {
    return *(const xxh32_stripe *)lanes + *(const xxh32_stripe *)bytes * XXH32_PRIME_2;
}

static inline void xxh32_last_sum(uint32_t lanes[4], xxh32_stripe sum) {
    *(xxh32_stripe *)lanes = (sum << 13 | sum >> 19) * XXH32_PRIME_1;
}
