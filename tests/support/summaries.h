// Takes apart what czpack --index writes, by docs/formats.md and with libxxhash alone.
#pragma once

#include "core/base/buffer.h"

// Offsets in a file.
typedef struct {
    size_t first_block, end_mark;
    size_t summary, end; // equal if the frame has none
} frame_place;

enum { SUMMARY_VERSION_AT = 12, SUMMARY_ENTRIES_AT = 32, SUMMARY_ENTRY_SIZE = 24, ENTRY_FLAGS_AT = 20 };

// Of the sound frame that starts at `start`.
frame_place frame_at(const buffer *file, size_t start);
// With its size field and its checksum.
size_t block_size_at(const buffer *file, size_t start);
// Puts right the checksums of a summary that was changed, as far as its header leaves them inside it.
void reseal_summary(buffer *file, frame_place frame);
