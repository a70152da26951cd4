#include "harness/measure/counters.h"

#include <errno.h>
#include <stdlib.h>

#include "harness/support/files.h"
#include "harness/support/process.h"

enum { TRIAL_STEPS = 100000, TRIAL_SECONDS = 30, MOST_PERMISSIVE_NEEDED = 2 };

// Shared with the child that tries the method.
typedef struct {
    const counter_method *method;
    event_scope scope;
    cz_error cause;
    int start_errno; // 0 if the events started
} attempt;

// A virtual machine may list the events and refuse to add them, or start them and count nothing.
static int try_method(void *context) {
    attempt *self = context;
    event_set events;
    uint64_t before[MOST_COUNTERS] = {0}, after[MOST_COUNTERS] = {0};
    if (!self->method->start(&events, self->scope, &self->cause)) {
        self->start_errno = errno;
        return 1;
    }
    bool counts = self->method->read(&events, before, &self->cause);
    for (volatile uint32_t step = 0; step < TRIAL_STEPS;) {
        step = step + 1;
    }
    counts = counts && self->method->read(&events, after, &self->cause);
    for (size_t index = 0; counts && index < events.count; index++) {
        counts = after[index] > before[index] ||
                 error_set(&self->cause, ERROR_SYSTEM, "the events start, and count nothing");
    }
    return self->method->stop(&events, &self->cause) && counts ? 0 : 1;
}

// `kernel_errno` is perf_event_open's, which unlike PAPI's tells a refusal from an absence.
static const char *advise(arena *owner, int kernel_errno) {
    size_t length;
    cz_error absent;
    const char *setting = file_read(owner, "/proc/sys/kernel/perf_event_paranoid", &length, &absent);
    const long level = setting ? strtol(setting, NULL, 10) : 0;
    switch (kernel_errno) {
    case EACCES:
    case EPERM:
        return level > MOST_PERMISSIVE_NEEDED
                   ? text_format(
                         owner,
                         "kernel.perf_event_paranoid is %ld; `sudo sysctl kernel.perf_event_paranoid=%d` "
                         "allows the counters.",
                         level, MOST_PERMISSIVE_NEEDED)
                   : "A security policy forbids perf_event_open. In a container, start it with --cap-add "
                     "PERFMON.";
    case ENOSYS:
        return "This kernel or sandbox lacks perf_event_open; use one with CONFIG_PERF_EVENTS.";
    case 0:
        return "The counters open, but do not count as they should; another profiler or the hypervisor may "
               "hold "
               "them.";
    case ENOENT:
    case ENODEV:
    case EOPNOTSUPP:
        return "The kernel sees no counters in this CPU. In a virtual machine, have the host pass its PMU "
               "on, as "
               "QEMU's `-cpu host` does.";
    default:
        return "`perf stat -e cycles:u true` shows whether the kernel can count here.";
    }
}

bool counters_choose(arena *owner, event_scope scope, counter_source *source, cz_error *error) {
    static const counter_method *const methods[] = {&papi_presets, &papi_native_events, &kernel_events};
    attempt *shared = shared_new(sizeof *shared, error);
    if (!shared) {
        return false;
    }
    *source = (counter_source){1, {"tsc_ticks"}, false, &time_stamps, .advice = ""};
    bool ok = true;
    for (size_t index = 0; ok && !source->real && index < COUNT_OF(methods); index++) {
        *shared = (attempt){.method = methods[index], .scope = scope};
        // In a child, because PAPI's state does not survive the forks that follow.
        const process_request request = {
            .function = try_method, .context = shared, .timeout_seconds = TRIAL_SECONDS};
        process_outcome outcome;
        ok = process_run(&request, &outcome, error);
        if (ok && outcome.end == PROCESS_EXITED && outcome.code == 0) {
            *source =
                (counter_source){2, {"cycles", "instructions"}, true, methods[index], source->refusals, ""};
        } else if (ok) {
            const char *cause = *shared->cause.message ? text_first_line(owner, shared->cause.message)
                                                       : process_describe(owner, &outcome);
            string_list_add(owner, &source->refusals,
                            text_format(owner, "%s: %s", methods[index]->name, cause));
        }
    }
    source->advice = source->real ? "" : advise(owner, shared->start_errno);
    shared_free(shared, sizeof *shared);
    return ok;
}

void counters_explain(FILE *stream, const counter_source *source) {
    fprintf(stream, "Counters: %s, from %s\n",
            source->real ? "cycles and instructions in user mode" : "ticks in place of cycles",
            source->method->name);
    for (size_t index = 0; index < source->refusals.count; index++) {
        fprintf(stream, "  not %s\n", source->refusals.items[index]);
    }
    if (*source->advice) {
        fprintf(stream, "  %s\n", source->advice);
    }
}
