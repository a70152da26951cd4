#include "core/format/parts/queue.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/memory.h"

// The copies that run in order keep no more than this many busy.
enum { MOST_THREADS = 31 };

typedef struct {
    file_part *part;
    bool done;
} entry;

struct part_queue {
    const part_methods *methods;
    void *format;
    thread_budget *budget;
    pthread_t threads[MOST_THREADS];
    size_t thread_count;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    entry *entries; // those in use, in order, and then the spare ones
    size_t count, capacity;
    bool planning, exhausted, stopped;
};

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

static void *thread_main(void *argument) {
    part_queue *self = argument;
    pthread_mutex_lock(&self->lock);
    while (!self->stopped && !self->exhausted) {
        if (can_begin(self)) {
            do_part(self);
        } else {
            pthread_cond_wait(&self->changed, &self->lock);
        }
    }
    pthread_mutex_unlock(&self->lock);
    atomic_fetch_add(&self->budget->spare, 1);
    return NULL;
}

// A quarter of the threads are left for matching.
static size_t take_threads(thread_budget *budget) {
    int32_t spare = budget ? budget->spare : 0, taken;
    do {
        taken = spare <= 0 ? 0 : (int32_t)min_size((size_t)(spare - spare / 4), MOST_THREADS);
    } while (taken && !atomic_compare_exchange_weak(&budget->spare, &spare, spare - taken));
    return (size_t)taken;
}

part_queue *part_queue_new(const part_methods *methods, void *format, thread_budget *budget) {
    const size_t wanted = take_threads(budget), capacity = (wanted + 1) * (1 + methods->spare) + 1;
    part_queue *self = memory_new(1, sizeof *self);
    *self = (part_queue){.methods = methods,
                         .format = format,
                         .budget = budget,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .changed = PTHREAD_COND_INITIALIZER,
                         .entries = memory_new(capacity, sizeof(entry)),
                         .capacity = capacity};
    for (size_t index = 0; index < wanted; index++) {
        const int refusal = thread_start(&self->threads[self->thread_count], thread_main, self);
        self->thread_count += !refusal;
        if (refusal) {
            budget->refusal = refusal;
            atomic_fetch_add(&budget->spare, 1);
        }
    }
    return self;
}

void part_queue_free(part_queue *self) {
    pthread_mutex_lock(&self->lock);
    self->stopped = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    for (size_t index = 0; index < self->thread_count; index++) {
        pthread_join(self->threads[index], NULL);
    }
    for (const entry *at = self->entries; at < END_OF(self->entries, self->capacity) && at->part; at++) {
        list_free(&at->part->list);
        buffer_free(&at->part->data);
        free(at->part->scratch);
        free(at->part);
    }
    free(self->entries);
    free(self);
}

file_part *part_queue_at(part_queue *self, size_t index) {
    pthread_mutex_lock(&self->lock);
    while (index < self->count ? !self->entries[index].done : !self->exhausted) {
        if (can_begin(self)) {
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
