#include "core/base/thread.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/memory.h"

bool thread_budget_check(const thread_budget *self, cz_error *warning) {
    return !self->refusal ||
           error_system(warning, self->refusal,
                        "warning: the work was done on fewer threads, as one could not be started");
}

// Left to itself, the scheduler may queue a new thread behind its creator, and take longer to move it than a
// search lasts. So it starts on another CPU, and is then free to go anywhere.
int thread_start(pthread_t *thread, void *(*run)(void *), void *argument) {
    cpu_set_t others;
    pthread_attr_t elsewhere;
    const int here = sched_getcpu();
    if (here >= 0 && sched_getaffinity(0, sizeof others, &others) == 0 &&
        pthread_attr_init(&elsewhere) == 0) {
        const cpu_set_t all = others;
        CPU_CLR((size_t)here, &others);
        const bool placed = CPU_COUNT(&others) > 0 &&
                            pthread_attr_setaffinity_np(&elsewhere, sizeof others, &others) == 0 &&
                            pthread_create(thread, &elsewhere, run, argument) == 0;
        pthread_attr_destroy(&elsewhere);
        if (placed) {
            pthread_setaffinity_np(*thread, sizeof all, &all);
            return 0;
        }
    }
    return pthread_create(thread, NULL, run, argument);
}

struct crew_member {
    const crew *crew;
    pthread_t thread;
    bool is_joinable;
    _Atomic bool is_working;
};

static void give_back(thread_budget *budget) {
    if (budget) {
        atomic_fetch_add(&budget->spare, 1);
    }
}

static void *member_main(void *argument) {
    struct crew_member *self = argument;
    self->crew->run(self->crew->context);
    self->is_working = false;
    give_back(self->crew->budget);
    return NULL;
}

static void join(struct crew_member *member) {
    if (member->is_joinable) {
        pthread_join(member->thread, NULL);
    }
    member->is_joinable = false;
}

bool crew_hire(crew *self) {
    uint32_t place = 0;
    while (place < self->hired && self->members[place].is_working) {
        place++;
    }
    if (place >= self->most) {
        return false;
    }
    if (self->budget && atomic_fetch_sub(&self->budget->spare, 1) <= 0) {
        give_back(self->budget);
        return false;
    }
    self->members = self->members ? self->members : memory_new(self->most, sizeof *self->members);
    self->hired += place == self->hired;
    struct crew_member *member = &self->members[place];
    join(member);
    member->crew = self;
    member->is_working = true;
    const int refusal = thread_start(&member->thread, member_main, member);
    member->is_joinable = !refusal;
    if (refusal) {
        self->most = 0;
        give_back(self->budget);
    }
    if (refusal && self->budget) {
        self->budget->refusal = refusal;
    }
    return !refusal;
}

void crew_disband(crew *self) {
    for (uint32_t place = 0; place < self->hired; place++) {
        join(&self->members[place]);
    }
    free(self->members);
}

turn_order turn_order_new(void) {
    return (turn_order){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0};
}

// Waking a thread takes a tenth as long as a turn, and all others wait for it. So the next in line stays
// awake a while.
void turn_await(turn_order *self, uint64_t number) {
    enum { MOST_YIELDS = 1000 };
    for (uint32_t yields = 0; yields < MOST_YIELDS && self->current + 1 == number; yields++) {
        sched_yield();
    }
    pthread_mutex_lock(&self->lock);
    while (self->current != number) {
        pthread_cond_wait(&self->passed, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
}

void turn_pass(turn_order *self) {
    pthread_mutex_lock(&self->lock);
    self->current++;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->passed);
}
