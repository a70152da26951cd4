// A file as a series of chunks of symbols. A symbol stands for one byte of the text: it is that byte, or a
// class code of 1, 2, 4 or 8 bits. Chunks are claimed and joined in order, and produced in parallel.
#pragma once

#include "core/base/cpu.h"
#include "core/base/input.h"
#include "core/base/pool.h"
#include "core/format/access.h"

// A first chunk holds this much of a regular file's text, if there is so much. A binary file is told by it.
enum { OPENING_TEXT = 96 << 10 };

// See chunk_progress.may_be_cut.
enum { TEXT_BEFORE_CUT = 512 << 10 };

// All but the first are for measuring, and never decode in parts.
typedef enum {
    DECODER_FASTEST,
    DECODER_SERIAL,  // the fastest for one thread
    DECODER_LIBRARY, // the one that most programs use, where that is another
    DECODER_CLASSIC, // a plain loop like those of the papers' rivals, where the format has one
} decoder_choice;

typedef struct {
    cpu_isa isa; // not ISA_BEST
    bool verify;
    decoder_choice decoder;
    const stage_probe *probe;
    const buffer *dictionary;    // for LZ4, zstd and zlib; may be NULL
    bool ignores_trailing_bytes; // what follows the last member is treated as the format's own tool does
    bool may_end_early;          // the reader may want only the start, so a slow format gives that first
    thread_budget *budget;       // for a decoder's own threads; may be NULL
    int32_t awaited_threads;     // so many will be spare soon, whatever the budget has now
    // For tests: if not 0, any file is decoded in parts, of this many bytes.
    size_t part_size;
} source_options;

// The threads that a decoder can count on, besides the one that reads from it.
int32_t source_helpers(const source_options *options);

// How a source will be read. Until it is told, it starts no thread and reads everything.
typedef struct {
    text_ranges *ranges; // NULL for the whole text; only for a source that nothing has been claimed from
    bool is_in_order;    // one thread will produce all chunks, so any work ahead is the source's own affair
} read_plan;

// For --explain. The strings are static.
typedef struct {
    const char *library;  // that decodes; NULL for czgrep's own code
    bool is_in_parts;     // that threads can share
    const char *why_not;  // NULL if the format has no parts
    bool has_fallen_back; // to the library, at this offset:
    uint64_t fell_back_at;
    bool has_packed_member; // the text of a member after the first starts as a compressed file does
} decoder_report;

typedef struct {
    const uint8_t *symbols; // the same for all steps of a chunk; padded like a buffer
    size_t ready;           // symbols[0, ready) are final
    size_t most;            // that `ready` can come to, if it is known; otherwise 0
    bool complete;
    bool may_be_left; // unfinished, by a search that has enough: no checksum waits for its end
    text_gap gap;     // just before the chunk
    // The symbols so far can stand for a chunk of their own. Whoever has used them up sets `is_spent`, and
    // the next step then begins again at position 0, in memory that is still in the cache.
    bool may_be_cut, is_spent;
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
    // Called at most once, between claims. May be NULL.
    void (*begin)(chunk_source *self, const read_plan *plan);
} source_methods;

struct chunk_source {
    const source_methods *methods;
    const input *from;
    block_counts blocks;
    bool is_verbatim; // its text is a regular file's bytes from the start, which can be read again
    bool decodes_in_claims;
    bool only_copies; // its claims do, so they take less time than handing a chunk to another CPU
    bool is_little;   // it is not worth a second thread
    decoder_report report;
    // May be NULL. After a failure, when no chunk is left: returns whether it has opened a `successor`, which
    // gives the text from the chunk that failed on.
    bool (*hand_over)(chunk_source *self);
    chunk_source *successor; // is freed with this one
};

void source_begin(chunk_source *self, const read_plan *plan);
void source_free(chunk_source *self);

// Why such an input is not decoded in parts, or NULL if it is. A smaller file than `smallest` is not worth
// it.
const char *why_not_in_parts(const input *from, const source_options *options, uint64_t smallest,
                             bool wins_alone);
// The same for any input.
const char *why_no_parts_at_all(const source_options *options, bool wins_alone);
