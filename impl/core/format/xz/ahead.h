// Decodes xz blocks ahead, for a reader that has no workers. Only the thread that calls these functions is
// asked for blocks, so no other reads a pipe or waits for its writer.
#pragma once

#include "core/format/xz/chunk.h"

typedef struct xz_ahead xz_ahead;

// Makes the chunk take the next block, or returns false if that cannot be done now.
typedef bool xz_supplier(void *context, xz_chunk *chunk);

// `budget` may be NULL.
xz_ahead *xz_ahead_new(xz_supplier *supply, void *context, const source_options *options);
// It does not wait for the end of any block.
void xz_ahead_free(xz_ahead *self);
// Asks for blocks, and sets threads to work on them. It must hold none.
void xz_ahead_start(xz_ahead *self);
// Gives the oldest block's text, and asks for more blocks. Returns false if it holds none.
bool xz_ahead_take(xz_ahead *self, xz_chunk *chunk);
