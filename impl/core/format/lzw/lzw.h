// The .Z files of compress, as batches of codes.
#pragma once

#include "core/format/grammar/grammar.h"
#include "core/format/source.h"

enum { LZW_CODES = 1 << 16, LZW_BATCH = 4096 };

// Each code is valid: a byte, an entry made so far, or the entry that this very code completes.
typedef struct {
    bool restarts; // the table was emptied, so the batch is one byte, which completes no entry
    // Code i completes entry first_entry + i, which is the code before it and then its own first byte. With a
    // full table, no code of the batch completes any.
    bool grows;
    uint32_t first_entry;
    const uint32_t *codes; // codes[-1] is the last code of the batch before
    size_t count;
} lzw_batch;

typedef struct lzw_reader lzw_reader;

lzw_reader *lzw_reader_new(input *from);
void lzw_reader_free(lzw_reader *self);
// Returns TASK_OK with at least one code, TASK_NONE or TASK_FAILED. A batch lasts until the next call.
task_status lzw_next(lzw_reader *self, lzw_batch *batch, cz_error *error);
// The same after a first batch, but it gives no code where it would have to wait for a writer.
task_status lzw_next_arrived(lzw_reader *self, lzw_batch *batch, cz_error *error);

// The same codes as a grammar, and as text.
grammar_reader *lzw_grammar_new(input *from);
chunk_source *lzw_source_new(input *from, const source_options *options);
// What that opens for DECODER_CLASSIC.
chunk_source *lzw_chain_source_new(input *from, const source_options *options);
