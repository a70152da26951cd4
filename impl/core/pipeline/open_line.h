// The start of a line that goes on in a later chunk, kept in case the line is printed. Where a source's
// symbols are not the text, the chunks themselves are kept, and decoded only if it is.
#pragma once

#include "core/base/buffer.h"
#include "core/format/source.h"

typedef struct {
    chunk_source *source;
    buffer text;
    struct held_chunk {
        void *chunk;
        size_t begin, end;
    } * chunks; // those past `held` are spare
    size_t held, count, capacity;
    uint64_t length; // of all that was added; past LONGEST_HELD_LINE, no more is kept
} open_line;

// Adds symbols[begin, end) of a chunk. It may keep `*chunk` and put another in its place.
bool open_line_extend(open_line *self, void **chunk, const uint8_t *symbols, size_t begin, size_t end,
                      cz_error *error);
// Makes self->text hold all that was added.
bool open_line_gather(open_line *self, cz_error *error);
void open_line_clear(open_line *self);
void open_line_free(open_line *self);
