#include "core/format/lz4/bytes.h"

#ifdef __AVX2__
static lz4_status copy_and_hash(lz4_cursor *cursor, const uint8_t *literals, size_t stop) {
    xxh32 *hash = cursor->hash;
    const uint8_t *text = cursor->unhashed;
    x86_rider rider = {text + sizeof(xxh32_stripe), xxh32_first_sum(hash->lanes, text)};
    const lz4_status status = lz4_walk(cursor, literals, stop, &rider, 8);
    xxh32_last_sum(hash->lanes, rider.sum);
    hash->length += (uint64_t)(rider.text - text);
    return status;
}
#endif

lz4_status lz4_copy_bytes_avx2(lz4_cursor *cursor, const uint8_t *literals, size_t stop) {
#ifdef __AVX2__
    if (cursor->hash) {
        return copy_and_hash(cursor, literals, stop);
    }
#endif
    return lz4_walk(cursor, literals, stop, NULL, 8);
}
