#include "search/route.h"

#include <stdlib.h>

route_cache route_cache_new(const regex *pattern) {
    return (route_cache){pattern, PTHREAD_MUTEX_INITIALIZER, NULL};
}

void route_cache_free(route_cache *self) {
    while (self->routes) {
        route *next = self->routes->next;
        self->routes->engine->free(self->routes->prepared);
        free(self->routes);
        self->routes = next;
    }
}

// Routes take their names from static tables or from the options, so equal names have equal addresses.
static bool is_route(const route *known, const search_engine *engine, const search_options *options) {
    return known->engine == engine && known->options.matcher == options->matcher &&
           known->options.algorithm == options->algorithm && known->options.code_width == options->code_width;
}

const route *route_prepare(route_cache *self, const search_engine *engine, const search_options *options,
                           cz_error *error) {
    pthread_mutex_lock(&self->lock);
    route *found = self->routes;
    while (found && !is_route(found, engine, options)) {
        found = found->next;
    }
    if (!found) {
        found = memory_new(1, sizeof *found);
        *found = (route){.engine = engine, .options = *options, .next = self->routes};
        found->prepared = engine->prepare(self->pattern, &found->options, error);
        if (found->prepared) {
            self->routes = found;
        } else {
            free(found);
            found = NULL;
        }
    }
    pthread_mutex_unlock(&self->lock);
    return found;
}
