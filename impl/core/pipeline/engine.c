#include "core/pipeline/engine.h"

#include <assert.h>

// The place of that counter, or else the first free one, or MOST_ENGINE_COUNTERS.
static size_t place_of(const search_result *result, const char *name) {
    size_t place = 0;
    while (place < MOST_ENGINE_COUNTERS && result->counters[place].name &&
           strcmp(result->counters[place].name, name) != 0) {
        place++;
    }
    return place;
}

void result_count(search_result *result, const char *name, uint64_t amount) {
    const size_t place = place_of(result, name);
    assert(place < MOST_ENGINE_COUNTERS);
    result->counters[place] = (engine_counter){name, result->counters[place].value + amount};
}

uint64_t result_counter(const search_result *result, const char *name) {
    const size_t place = place_of(result, name);
    return place < MOST_ENGINE_COUNTERS ? result->counters[place].value : 0;
}
