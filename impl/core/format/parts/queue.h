// Parts of a file, planned in order, decoded ahead by threads of their own, and taken in order. The thread
// that takes them decodes too, whenever it would wait.
#pragma once

#include <stdatomic.h>

#include "core/format/parts/sequences.h"
#include "core/format/source.h"

// A format's part starts with this. It is zeros at first, and is used again and again.
typedef struct {
    sequence_list list;
    buffer data;   // for the format's use
    void *scratch; // likewise; it is released with free()
} file_part;

// It may be NULL.
void file_part_free(file_part *self);

typedef struct {
    size_t size; // of a part
    // Describes the next part, or returns false if there is none. Calls never overlap.
    bool (*plan)(void *format, file_part *part);
    // Fills the part's list, which is empty.
    void (*decode)(void *format, file_part *part);
    uint32_t spare; // the parts that may wait, for each thread
} part_methods;

typedef struct part_queue part_queue;

// `budget` may be NULL.
part_queue *part_queue_new(const part_methods *methods, void *format, const source_options *options);
// From here on it takes threads from the budget whenever it is behind. One that is idle is given back.
void part_queue_start(part_queue *self);
// Waits for its threads. The parts can still be looked at.
void part_queue_stop(part_queue *self);
// Is set from then on. A part that is still being decoded will not be used, and may be left unfinished.
const atomic_bool *part_queue_stopped(const part_queue *self);
// The most parts that it holds at once.
size_t part_queue_capacity(const part_queue *self);
void part_queue_free(part_queue *self);
// The decoded part at `index`, 0 or 1, from the front. Returns NULL past the last.
file_part *part_queue_at(part_queue *self, size_t index);
// Removes that part, which has been decoded.
void part_queue_drop(part_queue *self, size_t index);
