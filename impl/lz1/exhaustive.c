// The exhaustive search, alone or with the search buffer split among a team. The team lasts for the whole
// file, and meets once for every triple, so its members spin before they sleep.
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "lz1/finder.h"

enum { SPINS = 4000 };

// A number that one thread raises and others wait for.
typedef struct {
    _Atomic uint32_t value;
    _Atomic uint32_t sleepers;
} beacon;

typedef struct team team;

typedef struct {
    _Alignas(64) beacon done; // the last round that it finished
    lz1_match found;
    team *of;
    pthread_t thread;
} member;

struct team {
    match_finder base;
    const lz1_kernels *kernels;
    uint32_t size, spins; // member 0 is the calling thread
    member *members;
    _Alignas(64) beacon round;
    const lz1_window *window; // NULL dismisses the team
    size_t at;
};

static void raise_beacon(beacon *self, uint32_t value) {
    self->value = value;
    if (self->sleepers) {
        syscall(SYS_futex, &self->value, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
    }
}

static void await_beacon(beacon *self, uint32_t value, uint32_t spins) {
    for (uint32_t seen; (seen = self->value) != value;) {
        if (spins) {
            spins--;
#ifdef __x86_64__
            __builtin_ia32_pause();
#endif
            continue;
        }
        self->sleepers++;
        syscall(SYS_futex, &self->value, FUTEX_WAIT_PRIVATE, seen, NULL, NULL, 0);
        self->sleepers--;
    }
}

static lz1_match search_part(const team *self, size_t part) {
    const lz1_window *window = self->window;
    const size_t candidates = min_size(window->search_buffer, self->at);
    return self->kernels->search(window->text, self->at, 1 + candidates * part / self->size,
                                 candidates * (part + 1) / self->size, longest_allowed(window, self->at));
}

static void *member_main(void *argument) {
    member *self = argument;
    team *of = self->of;
    for (uint32_t round = 1;; round++) {
        await_beacon(&of->round, round, of->spins);
        if (!of->window) {
            return NULL;
        }
        self->found = search_part(of, (size_t)(self - of->members));
        raise_beacon(&self->done, round);
    }
}

static lz1_match find(match_finder *base, const lz1_window *window, size_t at) {
    team *self = (team *)base;
    const uint32_t round = self->round.value + 1;
    self->window = window;
    self->at = at;
    if (self->size > 1) {
        raise_beacon(&self->round, round);
    }
    lz1_match best = search_part(self, 0);
    for (member *other = self->members + 1; other < self->members + self->size; other++) {
        await_beacon(&other->done, round, self->spins);
        best = better_match(best, other->found);
    }
    return best;
}

static void dismiss(match_finder *base) {
    team *self = (team *)base;
    self->window = NULL;
    raise_beacon(&self->round, self->round.value + 1);
    for (uint32_t index = 1; index < self->size; index++) {
        pthread_join(self->members[index].thread, NULL);
    }
    free(self->members);
    free(self);
}

match_finder *team_finder_new(const pack_options *options, cz_error *error) {
    team *self = memory_new_aligned(1, sizeof *self);
    self->base = (match_finder){NULL, find, dismiss};
    self->kernels = lz1_kernels_for(options->isa);
    self->members = memory_new_aligned(options->threads, sizeof *self->members);
    // With more threads than CPUs, a spinning one keeps the one that it waits for from running.
    self->spins = options->threads <= cpu_count() ? SPINS : 0;
    for (self->size = 1; self->size < options->threads; self->size++) {
        member *joining = &self->members[self->size];
        joining->of = self;
        const int cause = pthread_create(&joining->thread, NULL, member_main, joining);
        if (cause) {
            dismiss(&self->base);
            error_system(error, cause, "cannot start a thread");
            return NULL;
        }
    }
    return &self->base;
}

match_finder *exhaustive_finder_new(const pack_options *options, cz_error *error) {
    return team_finder_new(&(pack_options){.threads = 1, .isa = options->isa}, error);
}
