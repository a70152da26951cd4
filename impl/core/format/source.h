// A file as a series of chunks of symbols. A symbol stands for one byte of the text: it is that byte, or a
// class code of 1, 2, 4 or 8 bits. Chunks are claimed and joined in order, and produced in parallel.
#pragma once

#include "core/base/cpu.h"
#include "core/base/input.h"
#include "core/base/pool.h"

// How a text is to be read.
typedef struct {
    const char *encoding; // of a text without a byte-order mark; NULL is UTF-8
    bool obeys_marks;
    bool null_data; // NUL ends its lines
} text_form;

typedef struct {
    cpu_isa isa; // not ISA_BEST
    bool verify;
    const char *algorithm; // a format's choice of decoder; NULL is the fastest
    const stage_probe *probe;
    const buffer *dictionary;    // for LZ4, zstd and zlib; may be NULL
    bool ignores_trailing_bytes; // what follows the last member is treated as the format's own tool does
    bool searches_unreadable;    // a format that cannot be read is taken for plain
    text_form form;              // for an archive, whose members may differ in it
    thread_budget *budget;       // for a decoder's own threads; may be NULL
    bool may_stop_early;         // the first text should come soon
    // For tests: if not 0, any regular file is decoded in parts (parts/source.h), of this many bytes.
    size_t part_size;
    struct lz4_guide *guide; // through a regular LZ4 file; may be NULL
    uint32_t depth;          // the formats that have been opened around this one
} source_options;

// Whole lines that a source has left out, because the pattern matches none of them.
typedef struct {
    uint64_t bytes, lines, blocks;
} text_gap;

typedef struct {
    const uint8_t *symbols; // the same for all steps of a chunk; padded like a buffer
    size_t ready;           // symbols[0, ready) are final
    size_t most;            // that `ready` can come to, if it is known; otherwise 0
    bool complete;
    bool may_be_left; // unfinished, by a search that has enough: no checksum waits for its end
    text_gap gap;     // just before the chunk
} chunk_progress;

typedef struct {
    _Atomic uint64_t read, as_text;
} block_counts;

typedef struct chunk_source chunk_source;

typedef struct {
    void *(*chunk_new)(void);
    void (*chunk_free)(void *chunk);
    // Takes the next part of the input. Returns as pool_tasks.claim does.
    task_status (*claim)(chunk_source *self, void *chunk, cz_error *error);
    // Makes the chunk's next symbols: few enough that they are still in the cache when they are matched.
    // It must be called for a chunk before any later one can be sure to finish.
    bool (*produce)(chunk_source *self, void *chunk, chunk_progress *progress, cz_error *error);
    // Does what only the chunks in order allow, such as checking a checksum of the text. May be NULL.
    bool (*join)(chunk_source *self, void *chunk, chunk_progress *progress, cz_error *error);
    // NULL when the symbols are the text. Otherwise returns the chunk's text, of which at least
    // [begin, *end) is decoded; it may raise *end. The range is not empty.
    const uint8_t *(*text)(chunk_source *self, void *chunk, size_t begin, size_t *end, cz_error *error);
    // Frees what the source holds. May be NULL.
    void (*release)(chunk_source *self);
} source_methods;

struct chunk_source {
    const source_methods *methods;
    const input *from;
    block_counts blocks;
    bool decodes_in_claims;
    uint32_t lone_chunks; // it expects to end within so many, which are not worth a second thread
};

void source_free(chunk_source *self);
