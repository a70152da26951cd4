// LZ4 framing: standard, legacy and skippable frames, in any order.
#pragma once

#include "core/format/lz4/header.h"
#include "core/format/source.h"

// A block, or the end of a standard frame.
typedef struct {
    uint64_t file_offset; // of the block's data, or of the end mark
    size_t data, size;    // where the block stands in the caller's buffer
    size_t most_text;     // it cannot decode to more
    uint64_t content_size;
    uint32_t checksum; // of the block, or at the end of a frame of its text
    uint8_t flags;     // the frame's
    bool stored, starts_frame, ends_frame;
    bool unread;
    bool is_aligned; // as in text_range
} lz4_block;

static inline bool lz4_is_linked(const lz4_block *block) {
    return !(block->flags & LZ4_FLAG_INDEPENDENT);
}

typedef struct {
    input *from;
    bool skips_data;  // of a regular file: blocks are described but not read
    bool defers_data; // a large block of a regular file is given room, and left `unread`
    bool in_frame, legacy, fresh;
    bool is_cut;  // inside the block that was given last, which holds what could be saved
    bool has_gap; // in this frame
    lz4_header header;
} lz4_framer;

// Describes the next block and appends its bytes to `data`. Returns TASK_NONE at a clean end of the input.
// Header checksums are always checked; the others are left to the caller.
task_status lz4_next_block(lz4_framer *self, buffer *data, lz4_block *block, cz_error *error);
// The same in two steps. The first moves to the block, and reads any header before it.
task_status lz4_find_block(lz4_framer *self, cz_error *error);
bool lz4_read_block(lz4_framer *self, buffer *data, lz4_block *block, cz_error *error);
// Between the two: the block's access point, and a move to a later one of its frame.
access_point lz4_point(const lz4_framer *self);
void lz4_move_to(lz4_framer *self, const access_point *point);

bool lz4_is_skippable(uint32_t magic);
// Consumes the skippable frame that is next in the input.
bool lz4_skip_frame(input *from, cz_error *error);
