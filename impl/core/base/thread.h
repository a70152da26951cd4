// Starting threads, within the number that the user allows.
#pragma once

#include <pthread.h>

#include "core/base/error.h"

// The threads that may still be started, when pools run inside a pool.
typedef struct {
    _Atomic int32_t spare;
    _Atomic int refusal; // the errno value of a thread that could not be started, or 0
} thread_budget;

// Returns false with a warning if a thread could not be started.
bool thread_budget_check(const thread_budget *self, cz_error *warning);

// Returns an errno value.
int thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

// Lets threads do something in the order of their numbers, from 0. Start from turn_order_new.
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t passed;
    _Atomic uint64_t current;
} turn_order;

turn_order turn_order_new(void);
void turn_await(turn_order *self, uint64_t number);
void turn_pass(turn_order *self);
