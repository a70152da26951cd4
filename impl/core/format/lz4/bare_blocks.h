// LZ4 blocks in another program's container, decoded one after another by liblz4.
#pragma once

#include "core/format/lz4/liblz4.h"
#include "core/format/stream/stream_source.h"

typedef struct bare_blocks bare_blocks;

// Reads the next header, and calls bare_block_read. Returns TASK_OK, TASK_LAST if there is none, or
// TASK_FAILED.
typedef task_status bare_block_reader(bare_blocks *self, cz_error *error);

struct bare_blocks {
    stream_decoder base;
    bare_block_reader *next;
    input *from;
    liblz4_decoder *liblz4;
    bool verify;
    bool
        may_be_padded; // the block runs to the end of the file, and its text has exactly the most that it may
    uint64_t state;    // the reader's own; 0 at first
    buffer data, text;
    size_t given; // of `text`
    task_status status;
    cz_error failure;
};

chunk_source *bare_blocks_new(bare_block_reader *next, input *from, const source_options *options);
// Reads a block of `size` bytes, and decodes it into self->text, which may take `most` bytes. A block that is
// cut fails, but leaves the text that it has.
bool bare_block_read(bare_blocks *self, size_t size, size_t most, bool stored, cz_error *error);
