#include "core/base/hash/xxh64.h"

#define PRIME_3 UINT64_C(0x165667B19E3779F9)
#define PRIME_4 UINT64_C(0x85EBCA77C2B2AE63)
#define PRIME_5 UINT64_C(0x27D4EB2F165667C5)

enum { STRIPE = 32 };

static uint64_t rotate(uint64_t value, uint32_t bits) {
    return value << bits | value >> (64 - bits);
}

xxh64 xxh64_begin(cpu_isa isa) {
    return (xxh64){.lanes = {XXH64_PRIME_1 + XXH64_PRIME_2, XXH64_PRIME_2, 0, -XXH64_PRIME_1}, .isa = isa};
}

static void add_stripes(xxh64 *self, const uint8_t *bytes, size_t count) {
    size_t done = 0;
#if HAVE_SIMD_KERNELS
    if (self->isa != ISA_SCALAR && count >= XXH64_BATCH) {
        done = count - count % XXH64_BATCH;
        xxh64_batches_avx2(self->lanes, bytes, done);
    }
#endif
    uint64_t a = self->lanes[0], b = self->lanes[1], c = self->lanes[2], d = self->lanes[3];
    for (; done < count; done += STRIPE) {
        a = xxh64_round(a, load64(bytes + done) * XXH64_PRIME_2);
        b = xxh64_round(b, load64(bytes + done + 8) * XXH64_PRIME_2);
        c = xxh64_round(c, load64(bytes + done + 16) * XXH64_PRIME_2);
        d = xxh64_round(d, load64(bytes + done + 24) * XXH64_PRIME_2);
    }
    memcpy(self->lanes, (uint64_t[]){a, b, c, d}, sizeof self->lanes);
}

void xxh64_add(xxh64 *self, const uint8_t *bytes, size_t count) {
    const size_t held = self->length % STRIPE, topped = held ? min_size(STRIPE - held, count) : 0;
    self->length += count;
    memcpy(self->pending + held, bytes, topped);
    if (held + topped == STRIPE) {
        add_stripes(self, self->pending, STRIPE);
    }
    const size_t left = (count - topped) % STRIPE;
    add_stripes(self, bytes + topped, count - topped - left);
    memcpy(self->pending, bytes + count - left, left);
}

uint64_t xxh64_end(const xxh64 *self) {
    const uint64_t *lanes = self->lanes;
    uint64_t hash = PRIME_5;
    if (self->length >= STRIPE) {
        hash = rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18);
        for (size_t lane = 0; lane < 4; lane++) {
            hash = (hash ^ xxh64_round(0, lanes[lane] * XXH64_PRIME_2)) * XXH64_PRIME_1 + PRIME_4;
        }
    }
    hash += self->length;
    const uint8_t *at = self->pending, *const end = at + self->length % STRIPE;
    for (; end - at >= 8; at += 8) {
        hash = rotate(hash ^ xxh64_round(0, load64(at) * XXH64_PRIME_2), 27) * XXH64_PRIME_1 + PRIME_4;
    }
    for (; end - at >= 4; at += 4) {
        hash = rotate(hash ^ load32(at) * XXH64_PRIME_1, 23) * XXH64_PRIME_2 + PRIME_3;
    }
    for (; at < end; at++) {
        hash = rotate(hash ^ *at * PRIME_5, 11) * XXH64_PRIME_1;
    }
    hash = (hash ^ hash >> 33) * XXH64_PRIME_2;
    hash = (hash ^ hash >> 29) * PRIME_3;
    return hash ^ hash >> 32;
}
