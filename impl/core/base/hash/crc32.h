// Joins the CRC-32s of consecutive texts, as gzip computes them, so that threads can share the work.
#pragma once

#include <stdint.h>

// What joining needs to know of the later text's length.
uint32_t crc32_shift(uint64_t length);
uint32_t crc32_join(uint32_t earlier, uint32_t later, uint32_t shift);
