// The counters that a profile reads: the CPU's own where there is a way to them, and otherwise a clock.
#pragma once

#include "harness/support/text.h"

enum { MOST_COUNTERS = 2 };

typedef enum {
    EVENTS_OF_THREAD,   // cycles and instructions of the calling thread
    EVENTS_OF_CHILDREN, // instructions alone, with those of the processes that it starts
} event_scope;

// What a way to the counters keeps for one thread.
typedef struct {
    int handles[MOST_COUNTERS];
    size_t count;
    int witness; // of PAPI: an event of the kernel's, which tells whether the others ran all the time; or -1
} event_set;

// One way to count. Hardware events are counted in user mode only.
typedef struct {
    const char *name;
    // The first thread to start must outlive the others.
    bool (*start)(event_set *events, event_scope scope, cz_error *error);
    bool (*read)(const event_set *events, uint64_t values[MOST_COUNTERS], cz_error *error);
    // Fails if the events ran for only part of the time, and `read` could not tell.
    bool (*stop)(event_set *events, cz_error *error);
} counter_method;

extern const counter_method papi_presets, papi_native_events, kernel_events, time_stamps;

// A single event of perf_event_open. Opening gives its descriptor, or -1 with errno. Reading fails if the
// event ran for only part of the time.
int kernel_event_open(uint64_t event, event_scope scope);
bool kernel_event_read(int descriptor, uint64_t *value, cz_error *error);

typedef struct {
    size_t count;
    const char *names[MOST_COUNTERS]; // the first measures time
    bool real;                        // hardware events of this thread, not a clock
    const counter_method *method;
    string_list refusals; // "METHOD: CAUSE" for each that was tried before it
    const char *advice;   // without real counters, what would give them; otherwise ""
} counter_source;

// Tries PAPI's presets, its native events and perf_event_open, and takes the first that counts.
bool counters_choose(arena *owner, event_scope scope, counter_source *source, cz_error *error);
// Says which counters these are, and why no better ones, in a line each.
void counters_explain(FILE *stream, const counter_source *source);
// "7.0.0"; written to `text`.
void counters_library_version(char *text, size_t size);
