#include "harness/measure/load.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

// In CPUs. Less than this is what a machine does when it is idle.
static const double NOTICEABLE_WORK = 0.3, NOTICEABLE_THEFT = 0.1;
// On a large machine, some other work harms nobody: it counts if it takes this share of the CPUs, or makes
// the runs wait for this share of the time. Waiting alone proves nothing, since a route may start more
// threads than there are CPUs.
static const double CROWDING_SHARE = 0.2, WAITING_SHARE = 0.1;

static double cpu_seconds(int who) {
    struct rusage usage = {0};
    getrusage(who, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static double tick_seconds(void) {
    return 1 / (double)sysconf(_SC_CLK_TCK);
}

static void add_line(const char *line, const cpu_set_t *allowed, load_reading *self) {
    enum { USER, NICE, SYSTEM, IDLE, IO_WAIT, INTERRUPTS, SOFT_INTERRUPTS, STOLEN, FIELDS };
    const char *number = text_after(line, "cpu");
    char *rest;
    if (!number || *number == ' ' || !CPU_ISSET(strtoul(number, &rest, 10), allowed)) {
        return;
    }
    self->cpus++;
    for (uint32_t field = 0; field < FIELDS; field++) {
        *(field == STOLEN                     ? &self->stolen
          : field == IDLE || field == IO_WAIT ? &self->idle
                                              : &self->working) += strtod(rest, &rest) * tick_seconds();
    }
}

load_reading load_read(void) {
    load_reading self = {.clock = (double)monotonic_ns() / 1e9,
                         .own = cpu_seconds(RUSAGE_SELF) + cpu_seconds(RUSAGE_CHILDREN)};
    const char *chosen = getenv("CZBENCH_PROC_STAT");
    cpu_set_t allowed;
    FILE *stream = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                       ? fopen(chosen ? chosen : "/proc/stat", "re")
                       : NULL;
    if (stream) {
        char line[512];
        while (fgets(line, sizeof line, stream) && text_after(line, "cpu")) {
            add_line(line, &allowed, &self);
        }
        fclose(stream);
    }
    return self;
}

load_account load_between(load_reading first, load_reading last, double waiting_seconds) {
    const double seconds = last.clock - first.clock, stolen = fmax(0, last.stolen - first.stolen);
    // The kernel samples working time at its ticks, and some containers show no idle time. So both must
    // agree.
    const double used =
        fmin(last.working - first.working, seconds * last.cpus - (last.idle - first.idle) - stolen);
    const double other = fmax(0, used - (last.own - first.own));
    const double rounding = sqrt(last.cpus) * tick_seconds(), surely_other = (other - rounding) / seconds;
    const bool disturbed = stolen - rounding > NOTICEABLE_THEFT * fmax(1, last.cpus / 2) * seconds ||
                           (surely_other > NOTICEABLE_WORK && (surely_other > CROWDING_SHARE * last.cpus ||
                                                               waiting_seconds > WAITING_SHARE * seconds));
    return disturbed ? (load_account){seconds, seconds, other, stolen, waiting_seconds, 0}
                     : (load_account){.seconds = seconds};
}
