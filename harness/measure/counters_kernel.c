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

static bool stop_events(event_set *events, cz_error *error) {
    (void)error;
    while (events->count) {
        close(events->handles[--events->count]);
    }
    return true;
}

int kernel_event_open(uint64_t event, event_scope scope) {
    const struct perf_event_attr wanted = {
        .type = PERF_TYPE_HARDWARE,
        .size = sizeof wanted,
        .config = event,
        .read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING,
        .inherit = scope == EVENTS_OF_CHILDREN,
        .exclude_kernel = 1,
        .exclude_hv = 1,
    };
    return (int)syscall(SYS_perf_event_open, &wanted, 0, -1, -1, PERF_FLAG_FD_CLOEXEC);
}

static bool open_event(event_set *events, uint64_t event, event_scope scope, cz_error *error) {
    const int descriptor = kernel_event_open(event, scope);
    if (descriptor < 0) {
        const int cause = errno;
        stop_events(events, error);
        error_system(error, cause, event == PERF_COUNT_HW_CPU_CYCLES ? "cycles" : "instructions");
        errno = cause;
        return false;
    }
    events->handles[events->count++] = descriptor;
    return true;
}

// After a failure, errno is the kernel's.
static bool start_events(event_set *events, event_scope scope, cz_error *error) {
    *events = (event_set){0};
    return (scope == EVENTS_OF_CHILDREN || open_event(events, PERF_COUNT_HW_CPU_CYCLES, scope, error)) &&
           open_event(events, PERF_COUNT_HW_INSTRUCTIONS, scope, error);
}

bool kernel_event_read(int descriptor, uint64_t *value, cz_error *error) {
    event_reading reading;
    const ssize_t length = read(descriptor, &reading, sizeof reading);
    if (length != (ssize_t)sizeof reading) {
        return error_system(error, length < 0 ? errno : EIO, "read");
    }
    *value = reading.value;
    return reading.running_ns >= reading.enabled_ns ||
           error_set(error, ERROR_SYSTEM,
                     "the counter ran for only part of the time; stop other profilers, and on a CPU with "
                     "two kinds of core choose the fast ones with --cpus");
}

static bool read_events(const event_set *events, uint64_t values[MOST_COUNTERS], cz_error *error) {
    bool ok = true;
    for (size_t index = 0; ok && index < events->count; index++) {
        ok = kernel_event_read(events->handles[index], &values[index], error);
    }
    return ok;
}

const counter_method kernel_events = {"perf_event_open", start_events, read_events, stop_events};
