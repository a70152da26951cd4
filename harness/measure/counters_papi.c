// Counters through PAPI.
#include <errno.h>
#include <linux/perf_event.h>
#include <papi.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "harness/measure/counters.h"

static unsigned long thread_identity(void) {
    return (unsigned long)pthread_self();
}

static bool succeeds(int status, const char *step, cz_error *error) {
    const char *cause = status == PAPI_OK     ? ""
                        : status == PAPI_ESYS ? strerror(errno)
                                              : PAPI_strerror(status);
    return status == PAPI_OK ||
           error_set(error, ERROR_SYSTEM, "%s: %s", step, cause ? cause : "unknown error");
}

static bool start_library(cz_error *error) {
    if (PAPI_is_initialized() != PAPI_NOT_INITED) {
        return true;
    }
    const int version = PAPI_library_init(PAPI_VER_CURRENT);
    return succeeds(version == PAPI_VER_CURRENT ? PAPI_OK : version, "PAPI_library_init", error) &&
           succeeds(PAPI_thread_init(thread_identity), "PAPI_thread_init", error);
}

// The library starts even when it has switched off the part that reaches the CPU.
static bool has_component(cz_error *error) {
    const PAPI_component_info_t *component = PAPI_get_component_info(0);
    return (component && !component->disabled) ||
           error_set(error, ERROR_SYSTEM, "switched off: %s",
                     component ? component->disabled_reason : "no component");
}

static void release(event_set *events) {
    long long unused[MOST_COUNTERS];
    PAPI_stop(events->handles[0], unused);
    PAPI_cleanup_eventset(events->handles[0]);
    PAPI_destroy_eventset(&events->handles[0]);
    PAPI_unregister_thread();
}

// PAPI does not say for how long its events ran. The witness runs on the same cores and competes for the same
// counters.
static bool stop_events(event_set *events, cz_error *error) {
    uint64_t unused;
    const bool whole = events->witness < 0 || kernel_event_read(events->witness, &unused, error);
    if (events->witness >= 0) {
        close(events->witness);
    }
    release(events);
    return whole;
}

static bool follow_children(int set, cz_error *error) {
    PAPI_option_t inherit = {.inherit = {.eventset = set, .inherit = PAPI_INHERIT_ALL}};
    return succeeds(PAPI_assign_eventset_component(set, 0), "PAPI_assign_eventset_component", error) &&
           succeeds(PAPI_set_opt(PAPI_INHERIT, &inherit), "PAPI_INHERIT", error);
}

static bool start_named(const char *cycles, const char *instructions, event_set *events, event_scope scope,
                        cz_error *error) {
    *events = (event_set){{PAPI_NULL}, scope == EVENTS_OF_THREAD ? 2 : 1, -1};
    int *set = &events->handles[0];
    if (!start_library(error) || !has_component(error) ||
        !succeeds(PAPI_register_thread(), "PAPI_register_thread", error) ||
        !succeeds(PAPI_create_eventset(set), "PAPI_create_eventset", error)) {
        return false;
    }
    const bool started =
        (scope == EVENTS_OF_THREAD ? succeeds(PAPI_add_named_event(*set, cycles), cycles, error)
                                   : follow_children(*set, error)) &&
        succeeds(PAPI_add_named_event(*set, instructions), instructions, error) &&
        succeeds(PAPI_start(*set), "PAPI_start", error);
    if (started) {
        events->witness = kernel_event_open(PERF_COUNT_HW_INSTRUCTIONS, scope);
    } else {
        release(events);
    }
    return started;
}

static bool start_presets(event_set *events, event_scope scope, cz_error *error) {
    return start_named("PAPI_TOT_CYC", "PAPI_TOT_INS", events, scope, error);
}

// The kernel knows these two on CPUs that are newer than PAPI's presets.
static bool start_native(event_set *events, event_scope scope, cz_error *error) {
    return start_named("perf::CYCLES", "perf::INSTRUCTIONS", events, scope, error);
}

static bool read_events(const event_set *events, uint64_t values[MOST_COUNTERS], cz_error *error) {
    long long raw[MOST_COUNTERS] = {0};
    const bool ok = succeeds(PAPI_read(events->handles[0], raw), "PAPI_read", error);
    for (size_t index = 0; index < MOST_COUNTERS; index++) {
        values[index] = (uint64_t)raw[index];
    }
    return ok;
}

const counter_method papi_presets = {"PAPI's presets", start_presets, read_events, stop_events};
const counter_method papi_native_events = {"PAPI's perf:: events", start_native, read_events, stop_events};

static bool start_ticks(event_set *events, event_scope scope, cz_error *error) {
    (void)scope;
    *events = (event_set){.count = 1};
    return start_library(error);
}

static bool read_ticks(const event_set *events, uint64_t values[MOST_COUNTERS], cz_error *error) {
    (void)events, (void)error;
    values[0] = (uint64_t)PAPI_get_real_cyc();
    return true;
}

static bool stop_ticks(event_set *events, cz_error *error) {
    (void)events, (void)error;
    return true;
}

const counter_method time_stamps = {"the time-stamp counter", start_ticks, read_ticks, stop_ticks};

void counters_library_version(char *text, size_t size) {
    snprintf(text, size, "%d.%d.%d", PAPI_VERSION_MAJOR(PAPI_VERSION), PAPI_VERSION_MINOR(PAPI_VERSION),
             PAPI_VERSION_REVISION(PAPI_VERSION));
}
