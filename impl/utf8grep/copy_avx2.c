#include "core/bitstream/vector_avx2.h"
#include "lz4grep/twisted_copy.h"
#include "utf8grep/alignment_x86.h"

#define WALK "lz4grep/twisted_walk.h"
#include "utf8grep/alignment.h"

lz4_status checked_copy_avx2(lz4_cursor *cursor, const uint8_t *literals, const uint8_t *shapes, size_t stop,
                             uint32_t width) {
    return copy(cursor, literals, shapes, stop, width);
}
