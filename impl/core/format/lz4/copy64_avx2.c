#include "core/format/lz4/copy64.h"

#include "core/format/lz4/walk.h"

lz4_status lz4_copy64_avx2(lz4_cursor *cursor, const uint8_t *literals, size_t stop, uint32_t width) {
    return LZ4_WALK_AT(width, cursor, literals, stop, NULL);
}
