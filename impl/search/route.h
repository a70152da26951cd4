// The choice behind `auto`.
#pragma once

#include "core/match/engine.h"

typedef struct {
    const search_engine *engine;
    search_options options; // with the choices that were made for the engine
    char reason[256];
} route;

// A named engine is the route, if it reads the format. Consumes nothing of the input.
bool route_choose(const regex *pattern, const search_options *options, input *from, format_kind format,
                  route *chosen, cz_error *error);
