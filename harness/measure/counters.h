// The counters that a profile reads, from PAPI.
#pragma once

#include "core/base/error.h"

enum { MOST_COUNTERS = 2 };

typedef struct {
    size_t count;
    const char *names[MOST_COUNTERS]; // the first measures time
    bool real;                        // hardware events of this thread, not a clock
    // Starts counting in the calling thread. The first thread to start must outlive the others.
    bool (*start)(int *handle);
    void (*read)(int handle, uint64_t values[MOST_COUNTERS]);
    void (*stop)(int handle);
} counter_source;

// Core cycles and instructions if they can be added and started here, otherwise time-stamp ticks.
bool counters_choose(counter_source *source, cz_error *error);
// The user-mode instructions of `work` and of the children that it waits for. Call it in a process of its
// own.
bool counters_count_instructions(void (*work)(void *context), void *context, uint64_t *count);
// "7.0.0"; written to `text`.
void counters_library_version(char *text, size_t size);
