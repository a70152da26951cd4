#include "core/format/xz/ahead.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/parts/queue.h"

struct xz_ahead {
    xz_supplier *supply;
    void *context;
    const source_options *options;
    part_queue *queue;
    xz_chunk *ring;
    size_t capacity;
    uint64_t taken, planned; // counts of blocks, in this order,
    _Atomic uint64_t added;  // and then this
    atomic_bool is_unwanted;
};

typedef struct {
    file_part base;
    xz_chunk *chunk;
} ticket;

static bool plan(void *context, file_part *part) {
    xz_ahead *self = context;
    if (self->planned == self->added) {
        return false;
    }
    ((ticket *)part)->chunk = &self->ring[self->planned++ % self->capacity];
    return true;
}

// Only the blocks that are being decoded hold a dictionary.
static void decode(void *context, file_part *part) {
    const xz_ahead *self = context;
    xz_chunk *chunk = ((ticket *)part)->chunk;
    while (!chunk->progress.complete && !self->is_unwanted) {
        xz_chunk_advance(chunk);
    }
    xz_block_free(chunk->block);
    chunk->block = NULL;
}

static const part_methods methods = {.size = sizeof(ticket), .plan = plan, .decode = decode};

xz_ahead *xz_ahead_new(xz_supplier *supply, void *context, const source_options *options) {
    xz_ahead *self = memory_new(1, sizeof *self);
    self->supply = supply;
    self->context = context;
    self->options = options;
    self->queue = part_queue_new(&methods, self, options);
    self->capacity = part_queue_capacity(self->queue);
    self->ring = memory_new(self->capacity, sizeof *self->ring);
    return self;
}

void xz_ahead_free(xz_ahead *self) {
    self->is_unwanted = true;
    part_queue_free(self->queue);
    for (size_t index = 0; index < self->capacity; index++) {
        xz_chunk_release(&self->ring[index]);
    }
    free(self->ring);
    free(self);
}

static void add_blocks(xz_ahead *self) {
    while (self->added - self->taken < self->capacity &&
           self->supply(self->context, &self->ring[self->added % self->capacity])) {
        self->added++;
    }
}

// A queue that has once found no block plans no more.
static void renew_queue(xz_ahead *self, bool adds_blocks) {
    part_queue_free(self->queue);
    if (adds_blocks) {
        add_blocks(self);
    }
    self->queue = part_queue_new(&methods, self, self->options);
    if (self->taken < self->added) {
        part_queue_start(self->queue);
    }
}

void xz_ahead_start(xz_ahead *self) {
    renew_queue(self, true);
}

bool xz_ahead_take(xz_ahead *self, xz_chunk *chunk) {
    if (self->taken == self->added) {
        return false;
    }
    while (!part_queue_at(self->queue, 0)) {
        renew_queue(self, false);
    }
    xz_chunk *oldest = &self->ring[self->taken++ % self->capacity];
    const xz_chunk spare = *chunk;
    *chunk = *oldest;
    *oldest = spare;
    // The place that the drop frees must find its block there.
    add_blocks(self);
    part_queue_drop(self->queue, 0);
    return true;
}
