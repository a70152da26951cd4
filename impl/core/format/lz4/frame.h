// LZ4 framing: standard, legacy and skippable frames, in any order.
#pragma once

#include "core/format/source.h"

#define LZ4_FRAME_MAGIC UINT32_C(0x184D2204)
#define LZ4_LEGACY_MAGIC UINT32_C(0x184C2102)
#define LZ4_STORED_BIT UINT32_C(0x80000000)

// The bits of a frame descriptor's first byte.
enum {
    LZ4_FLAG_DICTIONARY = 0x01,
    LZ4_FLAG_CONTENT_CHECKSUM = 0x04,
    LZ4_FLAG_CONTENT_SIZE = 0x08,
    LZ4_FLAG_BLOCK_CHECKSUM = 0x10,
    LZ4_FLAG_INDEPENDENT = 0x20,
    LZ4_FLAG_VERSION_1 = 0x40,
};

// What a guide knows of a block or an end mark.
typedef struct {
    text_gap gap;       // just before it
    bool frame_has_gap; // here or earlier
    bool ends_chunk;    // a gap may follow, and a chunk has none inside it
    bool aligned;       // it is valid UTF-8, and each literal run and match holds whole characters
} lz4_advice;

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
    lz4_advice advice;
} lz4_block;

static inline bool lz4_is_linked(const lz4_block *block) {
    return !(block->flags & LZ4_FLAG_INDEPENDENT);
}

typedef struct {
    input *from;
    struct lz4_guide *guide; // may be NULL
    bool skips_data;         // of a regular file: blocks are described but not read
    bool defers_data;        // a large block of a regular file is given room, and left `unread`
    bool in_frame, legacy, fresh;
    bool is_cut; // inside the block that was given last, which holds what could be saved
    uint8_t flags;
    size_t most_text;
    uint64_t content_size;
} lz4_framer;

typedef struct lz4_guide {
    // Called at each block's size field and each end mark of a regular file. It may move the input on to a
    // later one of the same frame.
    lz4_advice (*advise)(struct lz4_guide *self, const lz4_framer *framer);
} lz4_guide;

// Describes the next block and appends its bytes to `data`. Returns TASK_NONE at a clean end of the input.
// Header checksums are always checked; the others are left to the caller.
task_status lz4_next_block(lz4_framer *self, buffer *data, lz4_block *block, cz_error *error);

bool lz4_is_skippable(uint32_t magic);
// Consumes the skippable frame that is next in the input.
bool lz4_skip_frame(input *from, cz_error *error);
