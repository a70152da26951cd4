// Finds the summary of an LZ4 frame in a regular file, checks that it is that frame's, and reads its rows.
#pragma once

#include "core/format/lz4/frame.h"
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

// Whether the header that the framer has just read allows the frame a summary.
bool may_have_summary(const lz4_framer *framer);
// The framer has just read such a header. It consumes nothing, and leaves any fault of the frame for the
// framer to meet.
summary_verdict summary_open(summary_reader *self, const lz4_framer *framer);
// The blocks whose filters have that bit, and those without a filter. Returns false for a damaged page.
bool summary_row(summary_reader *self, uint32_t row, block_set *blocks);
void summary_reader_release(summary_reader *self);
