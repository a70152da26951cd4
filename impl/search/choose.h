// The choice behind `auto` (thesis 6.2.3). docs/auto.md explains it.
#pragma once

#include "search/route.h"

// A named engine is the route, if it reads the format. Fills result->reason, and consumes no input.
const route *choose_route(route_cache *routes, const search_options *options, const input *from,
                          format_kind format, bool prints, search_result *result, cz_error *error);
