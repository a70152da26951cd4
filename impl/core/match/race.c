#include "core/match/race.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

// The rival is judged after so many bytes.
enum { TRIAL_SIZE = 256 << 10 };

typedef struct {
    line_matcher *_Atomic matcher;
    _Atomic uint64_t nanoseconds, bytes;
} runner;

typedef struct {
    line_matcher base;
    runner runners[2];
    race_rival rival;
    atomic_bool has_called_rival;
} race;

typedef struct {
    race *owner;
    const stage_probe *probe;
    void *scanners[2];
    size_t current;
} scanner;

static uint64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static double pace(const runner *self) {
    return (double)self->nanoseconds / (double)(self->bytes + 1);
}

// Other threads go on with the first while one makes the rival.
static size_t leader(race *self) {
    runner *first = &self->runners[0], *second = &self->runners[1];
    const race_rival *rival = &self->rival;
    if (first->nanoseconds > rival->price && !atomic_exchange(&self->has_called_rival, true)) {
        second->matcher = rival->kind->create(rival->pattern, rival->invert, rival->isa, &(cz_error){0});
    }
    return second->matcher && (second->bytes < TRIAL_SIZE || pace(second) < pace(first));
}

static void *scanner_new(line_matcher *base, const stage_probe *probe) {
    scanner *self = memory_new(1, sizeof *self);
    *self = (scanner){.owner = (race *)base, .probe = probe};
    return self;
}

static void scanner_free(void *any_scanner) {
    scanner *self = any_scanner;
    for (size_t index = 0; index < COUNT_OF(self->scanners); index++) {
        if (self->scanners[index]) {
            const line_matcher *matcher = self->owner->runners[index].matcher;
            matcher->methods->scanner_free(self->scanners[index]);
        }
    }
    free(self);
}

static void restart(void *any_scanner, size_t position) {
    scanner *self = any_scanner;
    self->current = leader(self->owner);
    line_matcher *matcher = self->owner->runners[self->current].matcher;
    void **inner = &self->scanners[self->current];
    *inner = *inner ? *inner : matcher->methods->scanner_new(matcher, self->probe);
    matcher->methods->restart(*inner, position);
}

static bool feed(void *any_scanner, const uint8_t *text, size_t begin, size_t end, line_tally *tally,
                 cz_error *error) {
    const scanner *self = any_scanner;
    runner *current = &self->owner->runners[self->current];
    const line_matcher *matcher = current->matcher;
    const uint64_t begun = now();
    const bool done = matcher->methods->feed(self->scanners[self->current], text, begin, end, tally, error);
    current->nanoseconds += now() - begun;
    current->bytes += end - begin;
    return done;
}

static bool settle(void *any_scanner, bool last, line_tally *tally, cz_error *error) {
    const scanner *self = any_scanner;
    runner *current = &self->owner->runners[self->current];
    const line_matcher *matcher = current->matcher;
    const uint64_t begun = now();
    const bool done = matcher->methods->settle(self->scanners[self->current], last, tally, error);
    current->nanoseconds += now() - begun;
    return done;
}

static void free_matcher(line_matcher *base) {
    race *self = (race *)base;
    matcher_free(self->runners[0].matcher);
    matcher_free(self->runners[1].matcher);
    free(self);
}

line_matcher *race_new(const char *name, line_matcher *first, race_rival rival) {
    static const matcher_methods methods = {scanner_new, scanner_free, restart, feed, settle, free_matcher};
    race *self = memory_new(1, sizeof *self);
    *self = (race){.base = {&methods, name, 8, '\n', KNOWS_LINES}, .runners = {{first}}, .rival = rival};
    return &self->base;
}
