// Template: the sequence_copier COPY_SEQUENCES. Each ISA compiles it once.
#pragma once

#include "core/base/byte_copy.h"
#include "core/format/parts/sequences.h"

// As for LZ4, a short sequence copies more than it needs, and has no branch on its lengths.
bool COPY_SEQUENCES(uint8_t *to, const uint8_t *floor, const sequence *sequences, size_t count,
                    const uint8_t **literals) {
    const uint8_t *from = *literals;
    for (const sequence *next = sequences; next < sequences + count; next++) {
        const size_t run = next->literals, match = next->match, offset = next->offset;
        memcpy(to, from, 16);
        if (RARELY(run > 16)) {
            byte_copy_run(to, from, run);
        }
        to += run;
        from += run;
        if (RARELY(offset - 1 >= (size_t)(to - floor))) {
            if (match) {
                return false;
            }
            continue;
        }
        copy_32_bytes(to, to - offset);
        if (RARELY(match > min_size(offset, 32))) {
            byte_copy_match(to, offset, match);
        }
        to += match;
    }
    *literals = from;
    return true;
}
