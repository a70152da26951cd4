#include "core/format/parts/spool.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/bits.h"
#include "core/base/memory.h"

enum { PAGE_SIZE = 128 << 10 };
// Each byte that arrives earns its writer some waiting, so one of 20 MB/s keeps the window full.
enum { NS_A_BYTE = 50, FIRST_PATIENCE_NS = 10000000, MOST_PATIENCE_NS = 50000000, NS_A_MS = 1000000 };

struct spool {
    input_stream stream;
    input *from;
    input same;
    int64_t patience;
    cz_error failure;

    pthread_mutex_t lock; // only the reading thread changes what follows
    spool_state state;
    uint8_t **pages; // those in use, of which the first starts at state.begin, and then the spare ones
    size_t count, capacity;
};

bool spool_suits(const input *from) {
    const input *root = from;
    while (root->stream) {
        root = root->stream->under;
    }
    return root == from || root->regular;
}

spool_state spool_look(spool *self) {
    pthread_mutex_lock(&self->lock);
    const spool_state state = self->state;
    pthread_mutex_unlock(&self->lock);
    return state;
}

static bool read_at(input_stream *stream, uint64_t offset, uint8_t *to, size_t wanted, size_t *count,
                    cz_error *error) {
    spool *self = (spool *)stream;
    pthread_mutex_lock(&self->lock);
    const spool_state state = self->state;
    for (*count = 0; offset >= state.begin && offset < state.end && *count < wanted;) {
        const size_t place = offset - state.begin, within = place % PAGE_SIZE;
        const size_t length = min_size(min_size(wanted - *count, PAGE_SIZE - within), state.end - offset);
        memcpy(to + *count, self->pages[place / PAGE_SIZE] + within, length);
        *count += length;
        offset += length;
    }
    pthread_mutex_unlock(&self->lock);
    return offset >= state.begin || error_set(error, ERROR_UNSUPPORTED, "the input cannot be read again");
}

static uint64_t next_offset(const spool *self) {
    return self->same.offset + (self->same.peek_end - self->same.peek_begin);
}

static bool read_on(input_stream *stream, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    spool *self = (spool *)stream;
    if (next_offset(self) < self->state.end) {
        return read_at(stream, next_offset(self), to, capacity, count, error);
    }
    if (self->state.failure) {
        *error = self->failure;
        return false;
    }
    return input_read_some(self->from, to, capacity, count, error);
}

static bool is_ready(const input_stream *stream) {
    const spool *self = (const spool *)stream;
    return next_offset(self) < self->state.end || self->state.is_over || input_ready(self->from);
}

spool *spool_new(input *from) {
    spool *self = memory_new(1, sizeof *self);
    self->stream = (input_stream){read_on, is_ready, from, false, read_at};
    self->from = from;
    self->patience = FIRST_PATIENCE_NS;
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    input_of_stream(&self->same, &self->stream);
    self->same.offset = self->state.begin = self->state.end = from->offset;
    return self;
}

void spool_free(spool *self) {
    if (self) {
        for (size_t index = 0; index < self->count; index++) {
            free(self->pages[index]);
        }
        free(self->pages);
        free(self);
    }
}

input *spool_input(spool *self) {
    return &self->same;
}

void spool_await(spool *self) {
    if (self->state.is_over) {
        return;
    }
    const size_t held = self->state.end - self->state.begin, within = held % PAGE_SIZE;
    if (held / PAGE_SIZE == self->count) {
        pthread_mutex_lock(&self->lock);
        self->pages = memory_grow(self->pages, &self->capacity, self->count + 1, sizeof *self->pages);
        self->pages[self->count++] = memory_new_uncleared(PAGE_SIZE);
        pthread_mutex_unlock(&self->lock);
    }
    size_t count = 0;
    const bool sound = input_read_some(self->from, self->pages[held / PAGE_SIZE] + within, PAGE_SIZE - within,
                                       &count, &self->failure);
    count = sound ? count : 0;
    self->patience += (int64_t)count * NS_A_BYTE;
    self->patience = self->patience < MOST_PATIENCE_NS ? self->patience : MOST_PATIENCE_NS;
    pthread_mutex_lock(&self->lock);
    self->state =
        (spool_state){self->state.begin, self->state.end + count, !count, sound ? NULL : &self->failure};
    pthread_mutex_unlock(&self->lock);
}

static int64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 * NS_A_MS + now.tv_nsec;
}

bool spool_fill(spool *self, uint64_t end) {
    while (self->state.end < end && !self->state.is_over) {
        const int64_t begun = now_ns();
        const bool has_come = input_await(self->from, (int)(self->patience / NS_A_MS));
        const int64_t waited = now_ns() - begun;
        self->patience = waited < self->patience ? self->patience - waited : 0;
        if (!has_come) {
            break;
        }
        spool_await(self);
    }
    return self->state.end >= end;
}

void spool_keep_from(spool *self, uint64_t offset) {
    pthread_mutex_lock(&self->lock);
    for (; self->state.begin + PAGE_SIZE <= min_size(offset, self->state.end);
         self->state.begin += PAGE_SIZE) {
        uint8_t *first = self->pages[0];
        memmove(self->pages, self->pages + 1, (self->count - 1) * sizeof *self->pages);
        self->pages[self->count - 1] = first;
    }
    pthread_mutex_unlock(&self->lock);
}
