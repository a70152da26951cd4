// The functions of liblz4, which is loaded on demand. Searching a frame does not need it.
#pragma once

#include <lz4.h>

#include "core/base/library.h"

typedef __typeof__(LZ4_decompress_safe_usingDict) liblz4_decoder;

// Does nothing if `*decoder` is set.
static inline bool liblz4_load(liblz4_decoder **decoder, cz_error *error) {
    static const char *const names[] = {"LZ4_decompress_safe_usingDict", NULL};
    return *decoder || library_load("liblz4.so.1", "liblz4-1", names, decoder, error);
}
