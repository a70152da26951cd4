// Finds the summary of an LZ4 frame in a regular file, checks that it is that frame's, and reads its rows.
#pragma once

#include "core/format/lz4/header.h"
#include "core/index/summary.h"

enum { BLOCK_SET_WORDS = MOST_SUMMARY_BLOCKS / 64 };

// One bit for each block of a frame.
typedef struct {
    uint64_t words[BLOCK_SET_WORDS];
} block_set;

// A zeroed one is ready for summary_open, which may be called again for each frame.
typedef struct {
    const input *from;
    summary_table table;
    uint32_t checksum;
    uint64_t first_block, end_mark, first_page; // offsets in the file
    size_t held_page, pages_read;
    uint8_t page[PAGE_BITS / 8 + 16];
    buffer all_pages; // once so many were asked for that one read is cheaper
} summary_reader;

typedef enum {
    SUMMARY_NONE,
    SUMMARY_REFUSED, // damaged, of another version, or of other blocks
    SUMMARY_SOUND,
} summary_verdict;

// Whether such a frame is allowed a summary.
bool may_have_summary(const lz4_header *frame);
// For such a frame, whose header ends at `first_block`. It consumes nothing, and leaves any fault of the
// frame for its decoder to meet.
summary_verdict summary_open(summary_reader *self, const input *from, uint64_t first_block,
                             const lz4_header *frame);
// The blocks whose filters have that bit, and those without a filter. Returns false for a damaged page.
bool summary_row(summary_reader *self, uint32_t row, block_set *blocks);
void summary_reader_release(summary_reader *self);
