#include "harness/measure/progress.h"

#include <inttypes.h>
#include <math.h>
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
    progress_clear(self);
    fprintf(stderr, "%s: %zu of %zu", self->activity, done, total);
    if (!isnan(seconds_left)) {
        const uint64_t seconds = (uint64_t)seconds_left + 1;
        fprintf(stderr, ", about %" PRIu64 ":%02" PRIu64 " left", seconds / 60, seconds % 60);
    }
    fputs(self->terminal ? "" : "\n", stderr);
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
