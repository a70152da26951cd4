// XXH32 with seed 0, in pieces. A content checksum is serial, so it bounds a search on many threads. This
// one does half of the multiplications in vectors, ahead of the four chains, and libxxhash does not.
#pragma once

#include "core/base/cpu.h"

// Start from xxh32_begin.
typedef struct {
    uint32_t lanes[4];
    uint8_t pending[16];
    uint64_t length;
    cpu_isa isa;
} xxh32;

xxh32 xxh32_begin(cpu_isa isa);
void xxh32_add(xxh32 *self, const uint8_t *bytes, size_t count);
uint32_t xxh32_end(const xxh32 *self);
uint32_t xxh32_of(cpu_isa isa, const uint8_t *bytes, size_t count);

#define XXH32_PRIME_1 UINT32_C(0x9E3779B1)
#define XXH32_PRIME_2 UINT32_C(0x85EBCA77)

// Adds a multiple of XXH32_BATCH bytes.
enum { XXH32_BATCH = 256 };
void xxh32_batches_avx2(uint32_t lanes[4], const uint8_t *bytes, size_t count);

static inline uint32_t rotate_left(uint32_t value, uint32_t distance) {
    return value << distance | value >> (32 - distance);
}

// `product` is the lane's next four bytes times XXH32_PRIME_2.
static inline uint32_t xxh32_round(uint32_t lane, uint32_t product) {
    lane = rotate_left(lane + product, 13) * XXH32_PRIME_1;
    // In one vector the four chains would wait three times as long for each multiplication.
    __asm__("" : "+r"(lane));
    return lane;
}
