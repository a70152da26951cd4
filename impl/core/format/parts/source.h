// One file decoded on several threads. They turn its parts into sequences, and the claims copy those in
// order.
//
// This route reports no damage itself. It declines whatever it does not like, and the format's library then
// reads the file again from its start, past the text that has been given. So the text and the message are the
// library's, for any number of threads.
#pragma once

#include "core/format/parts/queue.h"
#include "core/format/stream/codec.h"

// A format's state starts with this.
typedef struct {
    const input *from;
    uint64_t start; // of its first member
    source_options options;
    part_queue *queue;
    size_t window; // as far as a match may reach; `begin` sets it
} part_reader;

typedef enum { PARTS_MORE, PARTS_ENDED, PARTS_DECLINED } parts_status;

typedef struct {
    part_methods parts;
    size_t size; // of the state, which starts as zeros
    // May be NULL. Returns false if the library should have the whole file.
    bool (*begin)(part_reader *self);
    // Gives the next list, which lasts until the next call.
    parts_status (*next)(part_reader *self, const sequence_list **list);
    // Does for some passages what it can of their check, in any order, and notes it in them. May be NULL.
    void (*digest)(const part_reader *self, passage *passages, size_t count, const uint8_t *text);
    // Is shown each passage with its text, in order, while `next` may be running. Returns false to decline
    // it. May be NULL.
    bool (*check)(part_reader *self, const passage *next, const uint8_t *text);
    void (*release)(part_reader *self); // may be NULL
    uint64_t smallest_file;             // that is worth it
    bool wins_alone;                    // it is faster than the library on one thread too
} part_format;

// Takes this route where it is the faster, and otherwise the library's.
chunk_source *parts_source_new(const part_format *format, const codec *library, input *from,
                               const source_options *options);
// For tests: whether the source has taken this route, and has declined nothing so far.
bool source_is_in_parts(const chunk_source *source);

// Whether only padding lies from `offset` to the end of the file, and may be ignored.
bool parts_end_at(const part_reader *self, uint64_t offset);
