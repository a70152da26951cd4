// A route is an engine with its setting. The cache keeps the pattern compiled for each route taken.
#pragma once

#include <pthread.h>

#include "core/pipeline/engine.h"

typedef struct route {
    const search_engine *engine;
    search_setting setting;
    void *prepared;
    struct route *next;
} route;

// Threads may share it.
typedef struct {
    const regex *pattern;
    const search_setting *setting; // which the routes share, but for their choices
    pthread_mutex_t lock;
    route *routes;
} route_cache;

route_cache route_cache_new(const regex *pattern, const search_setting *setting);
void route_cache_free(route_cache *self);
// The result lasts as long as the cache.
const route *route_prepare(route_cache *self, const search_engine *engine, const route_choice *choice,
                           cz_error *error);
