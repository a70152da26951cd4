#include "lz4grep/separate_walk.h"

lz4_status separate_copy_avx2(lz4_cursor *cursor, const uint8_t *literals, size_t stop, uint32_t streams) {
    return separate_walk(cursor, literals, stop, streams);
}
