#include "tests/support/summaries.h"

#include <xxhash.h>

#include "core/base/bits.h"

size_t block_size_at(const buffer *file, size_t start) {
    return 8 + (load32(file->bytes + start) & 0x7FFFFFFF);
}

frame_place frame_at(const buffer *file, size_t start) {
    const uint8_t flags = file->bytes[start + 4];
    frame_place frame = {.first_block = start + (flags & 0x08 ? 15 : 7)};
    for (frame.end_mark = frame.first_block; load32(file->bytes + frame.end_mark);) {
        frame.end_mark += block_size_at(file, frame.end_mark);
    }
    frame.summary = frame.end = frame.end_mark + (flags & 0x04 ? 8 : 4);
    if (frame.end < file->length && load32(file->bytes + frame.end) == 0x184D2A5C) {
        frame.end += 8 + load32(file->bytes + frame.end + 4);
    }
    return frame;
}

void reseal_summary(buffer *file, frame_place frame) {
    uint8_t *summary = file->bytes + frame.summary;
    const uint64_t size = frame.end - frame.summary, filtered = load32(summary + 20);
    uint64_t at = SUMMARY_ENTRIES_AT + (uint64_t)SUMMARY_ENTRY_SIZE * load32(summary + 16);
    if (at + 4 > size) {
        return;
    }
    const uint32_t checksum = XXH32(summary, at, 0);
    store32(summary + at, checksum);
    at += 4;
    uint64_t rows = (uint64_t)load32(summary + 24) + load32(summary + 28);
    for (uint32_t page = 0; rows && filtered && filtered <= 4096; page++) {
        const uint64_t here = min_size(rows, 4096 / filtered), length = (here * filtered + 7) / 8;
        if (at + length + 4 > size) {
            return;
        }
        store32(summary + at + length, XXH32(summary + at, length, 0) + checksum + page);
        at += length + 4;
        rows -= here;
    }
}
