#include "core/format/lz4/bytes.h"

lz4_status lz4_copy_bytes_avx2(lz4_cursor *cursor, const uint8_t *literals, size_t stop) {
    return lz4_walk(cursor, literals, stop, NULL, 8);
}
