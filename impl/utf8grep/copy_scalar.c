#include "lz4grep/twisted_copy.h"

#define WALK "lz4grep/twisted_walk.h"
#include "utf8grep/alignment.h"

lz4_status checked_copy_scalar(lz4_cursor *cursor, const uint8_t *literals, const uint8_t *shapes,
                               size_t stop, uint32_t width) {
    return copy(cursor, literals, shapes, stop, width);
}
