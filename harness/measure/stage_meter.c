#include "harness/measure/stage_meter.h"

#include <pthread.h>
#include <stdlib.h>

#include "core/base/memory.h"

enum { CALIBRATION_BATCHES = 16, CALIBRATION_CHANGES = 256 };

typedef struct {
    event_set events;
    bool started, counting; // counting ends at the first failure
    cz_error failure;
    probe_stage stage;
    uint64_t last[MOST_COUNTERS];
    stage_totals totals;
} thread_meter;

struct stage_meter {
    stage_probe probe;
    counter_source counters;
    pthread_key_t thread_key;
    uint64_t batch_cost[MOST_COUNTERS]; // of CALIBRATION_CHANGES stage changes
    pthread_mutex_t lock;               // guards the rest
    stage_totals totals;
    operation_log operations;
    bool lost_a_thread;
    cz_error failure; // of that thread
};

static thread_meter *this_thread(stage_meter *self) {
    thread_meter *thread = pthread_getspecific(self->thread_key);
    if (!thread) {
        thread = memory_new(1, sizeof *thread);
        pthread_setspecific(self->thread_key, thread);
        const counter_method *method = self->counters.method;
        thread->started = method->start(&thread->events, EVENTS_OF_THREAD, &thread->failure);
        thread->counting = thread->started && method->read(&thread->events, thread->last, &thread->failure);
    }
    return thread;
}

static probe_stage enter(void *context, probe_stage stage, uint64_t items) {
    stage_meter *self = context;
    thread_meter *thread = this_thread(self);
    uint64_t now[MOST_COUNTERS] = {0};
    thread->counting =
        thread->counting && self->counters.method->read(&thread->events, now, &thread->failure);
    const probe_stage left = thread->stage;
    stage_total *total = &thread->totals.of[left];
    for (size_t counter = 0; counter < MOST_COUNTERS; counter++) {
        if (thread->counting && now[counter] < thread->last[counter] && self->counters.real) {
            thread->counting = error_set(&thread->failure, ERROR_SYSTEM, "a counter went backwards");
        }
        total->values[counter] += now[counter] - thread->last[counter];
        thread->last[counter] = now[counter];
    }
    total->visits++;
    thread->totals.of[stage].items += items;
    thread->stage = stage;
    return left;
}

static void thread_done(void *context) {
    stage_meter *self = context;
    thread_meter *thread = pthread_getspecific(self->thread_key);
    if (!thread) {
        return;
    }
    enter(self, STAGE_OTHER, 0);
    if (thread->started && !self->counters.method->stop(&thread->events, &thread->failure)) {
        thread->counting = false;
    }
    pthread_mutex_lock(&self->lock);
    if (!thread->counting) {
        self->lost_a_thread = true;
        self->failure = thread->failure;
    }
    for (size_t stage = 0; stage < STAGE_END; stage++) {
        stage_total *total = &self->totals.of[stage];
        const stage_total *part = &thread->totals.of[stage];
        total->items += part->items;
        total->visits += part->visits;
        for (size_t counter = 0; counter < MOST_COUNTERS; counter++) {
            total->values[counter] += part->values[counter];
        }
    }
    pthread_mutex_unlock(&self->lock);
    pthread_setspecific(self->thread_key, NULL);
    free(thread);
}

static void note(void *context, const char *name, uint64_t value) {
    stage_meter *self = context;
    pthread_mutex_lock(&self->lock);
    operation_log_add(&self->operations, name, value);
    pthread_mutex_unlock(&self->lock);
}

// A visit to a stage holds the second half of one stage change and the first half of the next, so an empty
// visit costs exactly what must be subtracted. The cheapest batch is the one that nothing interrupted.
static void calibrate(stage_meter *self) {
    thread_meter *thread = this_thread(self);
    for (size_t batch = 0; batch < CALIBRATION_BATCHES; batch++) {
        probe_enter(&self->probe, STAGE_OTHER, 0);
        thread->totals.of[STAGE_OTHER] = (stage_total){0};
        for (size_t change = 0; change < CALIBRATION_CHANGES; change++) {
            probe_enter(&self->probe, STAGE_OTHER, 0);
        }
        for (size_t counter = 0; counter < MOST_COUNTERS; counter++) {
            const uint64_t cost = thread->totals.of[STAGE_OTHER].values[counter];
            if (batch == 0 || cost < self->batch_cost[counter]) {
                self->batch_cost[counter] = cost;
            }
        }
    }
    thread->totals.of[STAGE_OTHER] = (stage_total){0};
}

stage_meter *stage_meter_new(const counter_source *counters, cz_error *error) {
    stage_meter *self = memory_new(1, sizeof *self);
    const int failure = pthread_key_create(&self->thread_key, NULL);
    if (failure) {
        free(self);
        error_system(error, failure, "pthread_key_create");
        return NULL;
    }
    pthread_mutex_init(&self->lock, NULL);
    self->probe = (stage_probe){self, enter, thread_done, note};
    self->counters = *counters;
    calibrate(self);
    return self;
}

const stage_probe *stage_meter_probe(const stage_meter *self) {
    return &self->probe;
}

bool stage_meter_finish(stage_meter *self, stage_totals *totals, cz_error *error) {
    thread_done(self);
    *totals = self->totals;
    operation_log_finish(&self->operations, totals->operations);
    for (size_t stage = 0; stage < STAGE_END; stage++) {
        stage_total *total = &totals->of[stage];
        for (size_t counter = 0; counter < MOST_COUNTERS; counter++) {
            const uint64_t cost = total->visits * self->batch_cost[counter] / CALIBRATION_CHANGES;
            total->probe_cost[counter] = cost < total->values[counter] ? cost : total->values[counter];
            total->values[counter] -= total->probe_cost[counter];
        }
    }
    const bool whole = !self->lost_a_thread || error_set(error, ERROR_SYSTEM, COUNTERS_FAILED "%s: %s",
                                                         self->counters.method->name, self->failure.message);
    pthread_key_delete(self->thread_key);
    pthread_mutex_destroy(&self->lock);
    free(self);
    return whole;
}
