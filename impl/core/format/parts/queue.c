#include "core/format/parts/queue.h"

#include <errno.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/memory.h"

// The copies that run in order keep no more than this many busy.
enum { MOST_THREADS = 31 };
// A part is about as much text as six claims.
enum { RESERVED_CLAIMS = 32 };
enum { SHORTEST_PATIENCE_NS = 4000000, NS_A_SECOND = 1000000000 };

typedef struct {
    file_part *part;
    bool done;
} entry;

struct part_queue {
    const part_methods *methods;
    void *format;

    pthread_mutex_t lock;
    crew threads;
    uint32_t working;
    bool is_started, wants_thread;
    pthread_cond_t changed;
    entry *entries; // those in use, in order, and then the spare ones
    size_t count, capacity;
    bool planning, exhausted;
    atomic_bool stopped;
};

void file_part_free(file_part *self) {
    if (self) {
        list_free(&self->list);
        buffer_free(&self->data);
        free(self->scratch);
        free(self);
    }
}

static bool can_begin(const part_queue *self) {
    return !self->planning && !self->exhausted && self->count < self->capacity;
}

static entry *entry_of(const part_queue *self, const file_part *part) {
    entry *found = self->entries;
    while (found->part != part) {
        found++;
    }
    return found;
}

// Plans and decodes one part. The lock is held before and after.
static void do_part(part_queue *self) {
    entry *fresh = &self->entries[self->count++];
    file_part *part = fresh->part = fresh->part ? fresh->part : memory_new(1, self->methods->size);
    fresh->done = false;
    self->planning = true;
    pthread_mutex_unlock(&self->lock);
    list_clear(&part->list);
    const bool planned = self->methods->plan(self->format, part);
    pthread_mutex_lock(&self->lock);
    self->planning = false;
    self->exhausted = !planned;
    self->count -= !planned;
    pthread_cond_broadcast(&self->changed);
    if (planned) {
        pthread_mutex_unlock(&self->lock);
        self->methods->decode(self->format, part);
        pthread_mutex_lock(&self->lock);
        entry_of(self, part)->done = true;
        pthread_cond_broadcast(&self->changed);
    }
}

static int64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * NS_A_SECOND + now.tv_nsec;
}

// A thread that has waited for somewhat longer than its last part took is of more use elsewhere.
static void help(void *context) {
    part_queue *self = context;
    int64_t deadline = now_ns() + SHORTEST_PATIENCE_NS;
    pthread_mutex_lock(&self->lock);
    while (!self->stopped && !self->exhausted) {
        if (can_begin(self)) {
            const int64_t begun = now_ns();
            do_part(self);
            deadline = 2 * now_ns() - begun + SHORTEST_PATIENCE_NS;
        } else if (pthread_cond_timedwait(
                       &self->changed, &self->lock,
                       &(struct timespec){deadline / NS_A_SECOND, deadline % NS_A_SECOND}) == ETIMEDOUT &&
                   !can_begin(self)) {
            break;
        }
    }
    self->working--;
    pthread_mutex_unlock(&self->lock);
}

// The lock is held.
static void hire(part_queue *self) {
    const bool wanted = self->wants_thread;
    self->wants_thread = self->is_started && !self->exhausted && self->working < self->threads.most;
    if (self->wants_thread && crew_hire(&self->threads)) {
        self->working++;
        self->wants_thread = false;
    }
    if (wanted || self->wants_thread) {
        self->threads.budget->reserved = self->wants_thread ? RESERVED_CLAIMS : 0;
    }
}

// A quarter of the threads are left for matching.
part_queue *part_queue_new(const part_methods *methods, void *format, const source_options *options) {
    thread_budget *budget = options->budget;
    const int32_t spare = source_helpers(options);
    const size_t most = spare <= 0 ? 0 : min_size((size_t)(spare - spare / 4), MOST_THREADS);
    const size_t capacity = (most + 1) * (1 + methods->spare) + 1;
    part_queue *self = memory_new(1, sizeof *self);
    *self = (part_queue){.methods = methods,
                         .format = format,
                         .threads = {.budget = budget, .run = help, .context = self, .most = (uint32_t)most},
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .changed = PTHREAD_COND_INITIALIZER,
                         .entries = memory_new(capacity, sizeof(entry)),
                         .capacity = capacity};
    return self;
}

void part_queue_start(part_queue *self) {
    pthread_mutex_lock(&self->lock);
    self->is_started = true;
    while (!self->exhausted && crew_hire(&self->threads)) {
        self->working++;
    }
    pthread_mutex_unlock(&self->lock);
}

size_t part_queue_capacity(const part_queue *self) {
    return self->capacity;
}

void part_queue_stop(part_queue *self) {
    pthread_mutex_lock(&self->lock);
    self->stopped = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    crew_disband(&self->threads);
    if (self->wants_thread) {
        self->threads.budget->reserved = 0;
        self->wants_thread = false;
    }
}

const atomic_bool *part_queue_stopped(const part_queue *self) {
    return &self->stopped;
}

void part_queue_free(part_queue *self) {
    if (!self->stopped) {
        part_queue_stop(self);
    }
    for (const entry *at = self->entries; at < END_OF(self->entries, self->capacity) && at->part; at++) {
        file_part_free(at->part);
    }
    free(self->entries);
    free(self);
}

file_part *part_queue_at(part_queue *self, size_t index) {
    pthread_mutex_lock(&self->lock);
    if (self->wants_thread) {
        hire(self);
    }
    while (index < self->count ? !self->entries[index].done : !self->exhausted) {
        if (can_begin(self)) {
            hire(self);
            do_part(self);
        } else {
            pthread_cond_wait(&self->changed, &self->lock);
        }
    }
    file_part *part = index < self->count ? self->entries[index].part : NULL;
    pthread_mutex_unlock(&self->lock);
    return part;
}

void part_queue_drop(part_queue *self, size_t index) {
    pthread_mutex_lock(&self->lock);
    const entry dropped = self->entries[index];
    memmove(self->entries + index, self->entries + index + 1, (--self->count - index) * sizeof dropped);
    self->entries[self->count] = dropped;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}
