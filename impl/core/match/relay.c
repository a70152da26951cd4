#include "core/match/relay.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    line_matcher base;
    line_matcher *first, *_Atomic second;
    relay_successor successor;
    _Atomic int64_t regret; // the work that the successor would have saved so far
    atomic_bool has_called;
} relay;

typedef struct {
    relay *owner;
    const stage_probe *probe;
    line_matcher *matcher; // NULL before the first restart
    void *inner;
} scanner;

// Other threads go on with the first while one makes the second.
static line_matcher *current(relay *self) {
    const relay_successor *next = &self->successor;
    if (self->regret > (int64_t)next->price && !atomic_exchange(&self->has_called, true)) {
        line_matcher *made = next->kind->create(next->pattern, next->invert, next->isa, &(cz_error){0});
        self->base.name = (made ? made : self->first)->name;
        self->second = made;
    }
    line_matcher *second = self->second;
    return second ? second : self->first;
}

static void *scanner_new(line_matcher *base, const stage_probe *probe) {
    scanner *self = memory_new(1, sizeof *self);
    *self = (scanner){.owner = (relay *)base, .probe = probe};
    return self;
}

static void release_inner(const scanner *self) {
    if (self->matcher) {
        self->matcher->methods->scanner_free(self->inner);
    }
}

static void scanner_free(void *any_scanner) {
    release_inner(any_scanner);
    free(any_scanner);
}

static void restart(void *any_scanner, size_t position) {
    scanner *self = any_scanner;
    line_matcher *matcher = current(self->owner);
    if (matcher != self->matcher) {
        release_inner(self);
        self->matcher = matcher;
        self->inner = matcher->methods->scanner_new(matcher, self->probe);
    }
    matcher->methods->restart(self->inner, position);
}

static bool feed(void *any_scanner, const uint8_t *text, size_t begin, size_t end, line_tally *tally,
                 cz_error *error) {
    const scanner *self = any_scanner;
    const uint64_t before = tally->work;
    const bool done = self->matcher->methods->feed(self->inner, text, begin, end, tally, error);
    self->owner->regret +=
        (int64_t)(tally->work - before) - (int64_t)(self->owner->successor.work_a_byte * (end - begin));
    return done;
}

static bool settle(void *any_scanner, bool last, line_tally *tally, cz_error *error) {
    const scanner *self = any_scanner;
    return self->matcher->methods->settle(self->inner, last, tally, error);
}

static void free_matcher(line_matcher *base) {
    relay *self = (relay *)base;
    matcher_free(self->first);
    matcher_free(self->second);
    free(self);
}

line_matcher *relay_new(line_matcher *first, relay_successor successor) {
    static const matcher_methods methods = {scanner_new, scanner_free, restart, feed, settle, free_matcher};
    relay *self = memory_new(1, sizeof *self);
    *self = (relay){
        .base = {&methods, first->name, 8, '\n', KNOWS_LINES}, .first = first, .successor = successor};
    return &self->base;
}
