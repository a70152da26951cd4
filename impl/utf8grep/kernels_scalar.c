#include "utf8grep/kernels.h"

#define KERNELS utf8_kernels_scalar
#define COPY checked_copy_scalar
#define COPY64 checked_copy64_scalar

// Without vectors, every character of several bytes is looked up.
static void classify_plain(const char_table *table, const uint8_t *bytes, size_t count, const uint8_t *codes,
                           uint8_t *shapes, uint64_t *others) {
    (void)table, (void)codes;
    for (size_t at = 0; at < count; at += 8) {
        const uint64_t here = load64(bytes + at), next = load64(bytes + at + 1),
                       third = load64(bytes + at + 2);
        const uint64_t leads = here & here << 1, of_three = here << 2;
        store64(shapes + at, here & SHAPE_INVALID * EACH_BYTE);
        ((uint8_t *)others)[at / 8] =
            gather_low_bits((leads & next & ~(next << 1) & (~of_three | (third & ~(third << 1)))) >> 7);
    }
}

#include "utf8grep/kernel_template.h"
