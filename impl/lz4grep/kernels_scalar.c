#include "core/base/bits.h"
#include "lz4grep/kernels.h"

#define KERNELS twist_kernels_scalar
#define COPY_BYTES lz4_copy_bytes_scalar

static void classify(uint8_t *codes, const uint8_t *bytes, const code_table *table, size_t count) {
#pragma GCC unroll 8
    for (size_t position = 0; position < (count + 127) / 128 * 128; position++) {
        codes[position] = table->code_of[bytes[position]];
    }
}

static void join(uint8_t *codes, const uint64_t *const streams[8], size_t words) {
    memset(codes, 0, 64 * words);
    for (uint32_t bit = 0; bit < 8; bit++) {
        const uint8_t *stream = (const uint8_t *)streams[bit];
        for (size_t byte = 0; stream && byte < 8 * words; byte++) {
            const uint64_t spread = stream[byte] * EACH_BYTE & UINT64_C(0x8040201008040201);
            const uint64_t ones = (spread + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE;
            store64(codes + 8 * byte, load64(codes + 8 * byte) | ones << bit);
        }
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

// Eight codes, each in the low bits of a byte.
ALWAYS_INLINE uint64_t unpack(const uint8_t *from, uint32_t width) {
    uint64_t spread = width == 4 ? load32(from) : load16(from);
    spread = (spread | spread << (32 - 4 * width)) & low_bits(UINT64_MAX, 4 * width) * UINT64_C(0x100000001);
    spread =
        (spread | spread << (16 - 2 * width)) & low_bits(UINT64_MAX, 2 * width) * UINT64_C(0x1000100010001);
    return spread | spread << (8 - width);
}

ALWAYS_INLINE void untwist(const uint8_t *symbols, uint32_t width, uint64_t *planes, size_t stride,
                           size_t words) {
    for (size_t byte = 0; byte < 8 * words; byte++) {
        const uint64_t eight = unpack(symbols + byte * width, width);
#pragma GCC unroll 8
        for (uint32_t bit = 0; bit < width; bit++) {
            ((uint8_t *)(planes + bit * stride))[byte] = gather_low_bits(eight >> bit);
        }
    }
}

#include "lz4grep/table_template.h"
