// Counters straight from perf_event_open, for where PAPI refuses.
#include <errno.h>
#include <linux/perf_event.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "harness/measure/counters.h"

// What PERF_FORMAT_TOTAL_TIME_ENABLED and _RUNNING make a read give.
typedef struct {
    uint64_t value, enabled_ns, running_ns;
} event_reading;

static void stop_events(event_set *events) {
    while (events->count) {
        close(events->handles[--events->count]);
    }
}

static bool open_event(event_set *events, uint64_t event, event_scope scope, cz_error *error) {
    const struct perf_event_attr wanted = {
        .type = PERF_TYPE_HARDWARE,
        .size = sizeof wanted,
        .config = event,
        .read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING,
        .inherit = scope == EVENTS_OF_CHILDREN,
        .exclude_kernel = 1,
        .exclude_hv = 1,
    };
    const long descriptor = syscall(SYS_perf_event_open, &wanted, 0, -1, -1, PERF_FLAG_FD_CLOEXEC);
    if (descriptor < 0) {
        const int cause = errno;
        stop_events(events);
        error_system(error, cause, event == PERF_COUNT_HW_CPU_CYCLES ? "cycles" : "instructions");
        errno = cause;
        return false;
    }
    events->handles[events->count++] = (int)descriptor;
    return true;
}

// After a failure, errno is the kernel's.
static bool start_events(event_set *events, event_scope scope, cz_error *error) {
    *events = (event_set){0};
    return (scope == EVENTS_OF_CHILDREN || open_event(events, PERF_COUNT_HW_CPU_CYCLES, scope, error)) &&
           open_event(events, PERF_COUNT_HW_INSTRUCTIONS, scope, error);
}

static bool read_events(const event_set *events, uint64_t values[MOST_COUNTERS], cz_error *error) {
    for (size_t index = 0; index < events->count; index++) {
        event_reading reading;
        const ssize_t length = read(events->handles[index], &reading, sizeof reading);
        if (length != (ssize_t)sizeof reading) {
            return error_system(error, length < 0 ? errno : EIO, "read");
        }
        if (reading.running_ns < reading.enabled_ns) {
            return error_set(
                error, ERROR_SYSTEM,
                "the counter ran for only part of the time; stop other profilers, and on a CPU with "
                "two kinds of core choose the fast ones with --cpus");
        }
        values[index] = reading.value;
    }
    return true;
}

const counter_method kernel_events = {"perf_event_open", start_events, read_events, stop_events};
