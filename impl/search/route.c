#include "search/route.h"

#include <stdlib.h>

route_cache route_cache_new(const regex *pattern, const search_setting *setting) {
    return (route_cache){pattern, setting, PTHREAD_MUTEX_INITIALIZER, NULL};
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
static bool is_route(const route *known, const search_engine *engine, const route_choice *choice) {
    return known->engine == engine && known->setting.route.matcher == choice->matcher &&
           known->setting.route.algorithm == choice->algorithm &&
           known->setting.route.code_width == choice->code_width;
}

const route *route_prepare(route_cache *self, const search_engine *engine, const route_choice *choice,
                           cz_error *error) {
    pthread_mutex_lock(&self->lock);
    route *found = self->routes;
    while (found && !is_route(found, engine, choice)) {
        found = found->next;
    }
    if (!found) {
        found = memory_new(1, sizeof *found);
        *found = (route){.engine = engine, .setting = *self->setting, .next = self->routes};
        found->setting.route = *choice;
        found->prepared = engine->prepare(self->pattern, &found->setting, error);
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
