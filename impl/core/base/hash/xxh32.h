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
    bool in_vector; // the chains too, which pays where vectors multiply as quickly as registers do
} xxh32;

xxh32 xxh32_begin(cpu_isa isa);
void xxh32_add(xxh32 *self, const uint8_t *bytes, size_t count);
uint32_t xxh32_end(const xxh32 *self);
uint32_t xxh32_of(cpu_isa isa, const uint8_t *bytes, size_t count);
