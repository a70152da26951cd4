#include "harness/measure/progress.h"

#include <inttypes.h>
#include <unistd.h>

#include "harness/support/process.h"

progress progress_begin(const char *activity) {
    const uint64_t now = monotonic_ns();
    return (progress){activity, isatty(STDERR_FILENO), now, now};
}

bool progress_is_due(const progress *self) {
    const uint64_t interval_ms = self->terminal ? 250 : 10000;
    return monotonic_ns() - self->shown_ns >= interval_ms * 1000000;
}

void progress_show(progress *self, size_t done, size_t total, double seconds_left) {
    const uint64_t seconds = (uint64_t)seconds_left + 1;
    progress_clear(self);
    fprintf(stderr, "%s: %zu of %zu, about %" PRIu64 ":%02" PRIu64 " left%s", self->activity, done, total,
            seconds / 60, seconds % 60, self->terminal ? "" : "\n");
    self->shown_ns = monotonic_ns();
}

void progress_clear(const progress *self) {
    if (self->terminal) {
        fputs("\r\033[K", stderr);
    }
}

double progress_seconds(const progress *self) {
    return (double)(monotonic_ns() - self->started_ns) / 1e9;
}
