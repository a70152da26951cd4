#include "core/base/hash/xxh32.h"

#include "core/base/bits.h"
#include "core/base/hash/xxh32_lanes.h"

#define PRIME_3 UINT32_C(0xC2B2AE3D)
#define PRIME_4 UINT32_C(0x27D4EB2F)
#define PRIME_5 UINT32_C(0x165667B1)

enum { STRIPE = 16 };

xxh32 xxh32_begin(cpu_isa isa) {
    xxh32 fresh = {.lanes = {XXH32_PRIME_1 + XXH32_PRIME_2, XXH32_PRIME_2, 0, -XXH32_PRIME_1}, .isa = isa};
#ifdef __x86_64__
    fresh.in_vector = __builtin_cpu_is("amd");
#endif
    return fresh;
}

// `count` is a multiple of STRIPE.
static void add_stripes(xxh32 *self, const uint8_t *bytes, size_t count) {
    size_t at = 0;
#if HAVE_SIMD_KERNELS
    if (self->isa != ISA_SCALAR) {
        at = count - count % XXH32_BATCH;
        (self->in_vector ? xxh32_vector_avx2 : xxh32_batches_avx2)(self->lanes, bytes, at);
    }
#endif
    uint32_t lanes[4];
    memcpy(lanes, self->lanes, sizeof lanes);
    for (; at < count; at += STRIPE) {
#pragma GCC unroll 4
        for (size_t lane = 0; lane < 4; lane++) {
            lanes[lane] = xxh32_round(lanes[lane], load32(bytes + at + 4 * lane) * XXH32_PRIME_2);
        }
    }
    memcpy(self->lanes, lanes, sizeof lanes);
}

void xxh32_add(xxh32 *self, const uint8_t *bytes, size_t count) {
    const size_t held = self->length % STRIPE, filling = held ? min_size(count, STRIPE - held) : 0;
    self->length += count;
    memcpy(self->pending + held, bytes, filling);
    if (held + filling == STRIPE) {
        add_stripes(self, self->pending, STRIPE);
    }
    const size_t rest = (count - filling) % STRIPE;
    add_stripes(self, bytes + filling, count - filling - rest);
    memcpy(self->pending, bytes + count - rest, rest);
}

uint32_t xxh32_end(const xxh32 *self) {
    const uint32_t *lanes = self->lanes;
    uint32_t hash = self->length < STRIPE ? PRIME_5
                                          : rotate_left(lanes[0], 1) + rotate_left(lanes[1], 7) +
                                                rotate_left(lanes[2], 12) + rotate_left(lanes[3], 18);
    hash += (uint32_t)self->length;
    const uint8_t *at = self->pending, *end = at + self->length % STRIPE;
    for (; end - at >= 4; at += 4) {
        hash = rotate_left(hash + load32(at) * PRIME_3, 17) * PRIME_4;
    }
    for (; at < end; at++) {
        hash = rotate_left(hash + *at * PRIME_5, 11) * XXH32_PRIME_1;
    }
    hash = (hash ^ hash >> 15) * XXH32_PRIME_2;
    hash = (hash ^ hash >> 13) * PRIME_3;
    return hash ^ hash >> 16;
}

uint32_t xxh32_of(cpu_isa isa, const uint8_t *bytes, size_t count) {
    xxh32 hash = xxh32_begin(isa);
    xxh32_add(&hash, bytes, count);
    return xxh32_end(&hash);
}
