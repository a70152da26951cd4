// A .warc.zst starts with a skippable frame that holds its dictionary, which may be compressed itself.
#pragma once

#include "core/base/bits.h"

#define DICTIONARY_FRAME_MAGIC UINT32_C(0x184D2A5D)

enum { DICTIONARY_FRAME_START = 12 };

static inline bool is_dictionary_frame(const uint8_t start[DICTIONARY_FRAME_START]) {
    return load32(start) == DICTIONARY_FRAME_MAGIC && load32(start + 4) >= 8 &&
           (load32(start + 8) == 0xEC30A437 || load32(start + 8) == 0xFD2FB528);
}
