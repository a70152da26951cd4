// The choice behind `auto` (thesis 6.2.3). docs/auto.md explains it.
#pragma once

#include "search/route.h"

// A named engine is the route, if it reads the format. Fills result->reason, and consumes no input. `auto`
// takes an engine that cannot convert UTF-16 only for a file that it can read again, and not once
// result->needs_text is set.
const route *choose_route(route_cache *routes, const search_options *options, const input *from,
                          format_kind format, bool prints, search_result *result, cz_error *error);
