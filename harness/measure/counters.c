#include "harness/measure/counters.h"

#include <papi.h>
#include <pthread.h>

#include "harness/support/process.h"

static unsigned long thread_identity(void) {
    return (unsigned long)pthread_self();
}

static bool start_library(void) {
    return PAPI_is_initialized() != PAPI_NOT_INITED ||
           (PAPI_library_init(PAPI_VER_CURRENT) == PAPI_VER_CURRENT &&
            PAPI_thread_init(thread_identity) == PAPI_OK);
}

static void stop_events(int events) {
    long long unused[MOST_COUNTERS];
    PAPI_stop(events, unused);
    PAPI_cleanup_eventset(events);
    PAPI_destroy_eventset(&events);
    PAPI_unregister_thread();
}

static bool start_events(int *events) {
    *events = PAPI_NULL;
    if (!start_library() || PAPI_register_thread() != PAPI_OK || PAPI_create_eventset(events) != PAPI_OK) {
        return false;
    }
    if (PAPI_add_event(*events, PAPI_TOT_CYC) != PAPI_OK ||
        PAPI_add_event(*events, PAPI_TOT_INS) != PAPI_OK || PAPI_start(*events) != PAPI_OK) {
        stop_events(*events);
        return false;
    }
    return true;
}

static void read_events(int events, uint64_t values[MOST_COUNTERS]) {
    long long raw[MOST_COUNTERS] = {0};
    PAPI_read(events, raw);
    for (size_t index = 0; index < MOST_COUNTERS; index++) {
        values[index] = (uint64_t)raw[index];
    }
}

static bool start_ticks(int *handle) {
    *handle = PAPI_NULL;
    return start_library();
}

static void read_ticks(int handle, uint64_t values[MOST_COUNTERS]) {
    (void)handle;
    values[0] = (uint64_t)PAPI_get_real_cyc();
}

static void stop_ticks(int handle) {
    (void)handle;
}

// A virtual machine may list the events and refuse to add them, or start them and count nothing.
static int try_events(void *unused) {
    (void)unused;
    int events;
    uint64_t values[MOST_COUNTERS] = {0};
    if (start_events(&events)) {
        read_events(events, values);
        stop_events(events);
    }
    return values[0] && values[1] ? 0 : 1;
}

bool counters_choose(counter_source *source, cz_error *error) {
    // In a child, because PAPI's state does not survive the forks that follow.
    process_outcome outcome;
    if (!process_run(&(process_request){.function = try_events, .timeout_seconds = 30}, &outcome, error)) {
        return false;
    }
    if (outcome.end == PROCESS_EXITED && outcome.code == 0) {
        *source =
            (counter_source){2, {"cycles", "instructions"}, true, start_events, read_events, stop_events};
    } else {
        *source = (counter_source){1, {"tsc_ticks"}, false, start_ticks, read_ticks, stop_ticks};
    }
    return true;
}

bool counters_count_instructions(void (*work)(void *context), void *context, uint64_t *count) {
    int events = PAPI_NULL;
    if (!start_library() || PAPI_create_eventset(&events) != PAPI_OK) {
        return false;
    }
    PAPI_option_t inherit = {.inherit = {.eventset = events, .inherit = PAPI_INHERIT_ALL}};
    if (PAPI_assign_eventset_component(events, 0) != PAPI_OK ||
        PAPI_set_opt(PAPI_INHERIT, &inherit) != PAPI_OK || PAPI_add_event(events, PAPI_TOT_INS) != PAPI_OK ||
        PAPI_start(events) != PAPI_OK) {
        return false;
    }
    work(context);
    long long total = 0;
    PAPI_stop(events, &total);
    *count = (uint64_t)total;
    return total > 0;
}

void counters_library_version(char *text, size_t size) {
    snprintf(text, size, "%d.%d.%d", PAPI_VERSION_MAJOR(PAPI_VERSION), PAPI_VERSION_MINOR(PAPI_VERSION),
             PAPI_VERSION_REVISION(PAPI_VERSION));
}
