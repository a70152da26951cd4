#include "core/format/lz4/copy64.h"

#define WALK "core/format/lz4/walk.h"
#include "utf8grep/alignment.h"

lz4_status checked_copy64_avx2(lz4_cursor *cursor, const uint8_t *literals, const uint8_t *shapes,
                               size_t stop, uint32_t width) {
    return copy(cursor, literals, shapes, stop, width);
}
