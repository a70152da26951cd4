// Starting threads, within the number that the user allows.
#pragma once

#include <pthread.h>

#include "core/base/error.h"

// The threads that may still be started, when pools run inside a pool.
typedef struct {
    _Atomic int32_t spare;
    _Atomic int refusal; // the errno value of a thread that could not be started, or 0
    // A decoder has asked for a thread in vain. For so many claims, pools that only assist it give way.
    _Atomic int32_t reserved;
} thread_budget;

// Returns false with a warning if a thread could not be started.
bool thread_budget_check(const thread_budget *self, cz_error *warning);

// Returns an errno value.
int thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

// Threads that come and go within a budget. Each gives its place back when `run` returns.
typedef struct {
    thread_budget *budget; // NULL sets no limit
    void (*run)(void *context);
    void *context;
    uint32_t most; // at a time
    // The rest starts as zeros.
    struct crew_member *members;
    uint32_t hired; // the members that have been used
} crew;

// Starts a thread if one may be. Calls never overlap, and the crew must not move afterwards.
bool crew_hire(crew *self);
// Waits for them all.
void crew_disband(crew *self);

// Lets threads do something in the order of their numbers, from 0. Start from turn_order_new.
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t passed;
    _Atomic uint64_t current;
} turn_order;

turn_order turn_order_new(void);
void turn_await(turn_order *self, uint64_t number);
void turn_pass(turn_order *self);
