// The choice behind `auto` (thesis 6.2.3). docs/auto.md explains it.
#pragma once

#include "search/options.h"
#include "search/route.h"

// A named engine is the route, if it reads `format`. It fills result->reason, and consumes no input.
const route *choose_route(route_cache *routes, const search_options *options, const search_job *job,
                          format_kind format, search_result *result, cz_error *error);
