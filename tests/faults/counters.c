// A library for LD_PRELOAD that stands in for the kernel's performance counters. An event counts nanoseconds
// of CPU time, and instructions are twice that. COUNTERS says what kind of machine this is:
//   all         every event opens
//   generic     only the kernel's own events open, as if PAPI's presets were for another CPU
//   privileged  perf_event_paranoid is 3, and this process may count all the same
//   paranoid    it is 3, and no event opens
//   sandboxed   it is 2, and a policy refuses the call
//   virtual     the CPU has no counters
//   frozen      events open, and count nothing
//   shared      as privileged, but events run for half of the time
//   hybrid      as all, but events run for half of the time
//   unreadable  events open, and cannot be read after the first 100 times
#include <dlfcn.h>
#include <errno.h>
#include <linux/perf_event.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { MOST_DESCRIPTORS = 1024, FILE_SIZE = 1 << 16, GOOD_READS = 100, RAW_INSTRUCTIONS = 0xC0 };

typedef struct {
    bool open, inherits;
    int leader;
    uint64_t format, weight, origin_ns;
} event;

static event events[MOST_DESCRIPTORS];

#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

long fake_syscall(long number, ...) __asm__("syscall");
ssize_t fake_read(int descriptor, void *to, size_t capacity) __asm__("read");
int fake_ioctl(int descriptor, unsigned long request, ...) __asm__("ioctl");
int fake_close(int descriptor) __asm__("close");

static bool machine_is(const char *kind) {
    const char *chosen = getenv("COUNTERS");
    return chosen && strcmp(chosen, kind) == 0;
}

static event *event_at(int descriptor) {
    return descriptor >= 0 && descriptor < MOST_DESCRIPTORS && events[descriptor].open ? &events[descriptor]
                                                                                       : NULL;
}

static uint64_t spent_ns(const event *self) {
    struct timespec now;
    struct rusage children = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    if (self->inherits) {
        getrusage(RUSAGE_CHILDREN, &children);
    }
    return (uint64_t)(now.tv_sec + children.ru_utime.tv_sec + children.ru_stime.tv_sec) * 1000000000 +
           (uint64_t)(now.tv_nsec + 1000 * (children.ru_utime.tv_usec + children.ru_stime.tv_usec));
}

static int refusal(const struct perf_event_attr *wanted) {
    const bool is_software = wanted->type == PERF_TYPE_SOFTWARE;
    return machine_is("paranoid")                                                        ? EACCES
           : machine_is("sandboxed")                                                     ? EPERM
           : machine_is("virtual") && !is_software                                       ? ENOENT
           : machine_is("generic") && !is_software && wanted->type != PERF_TYPE_HARDWARE ? ENOENT
           : !wanted->exclude_kernel                                                     ? EACCES
                                                                                         : 0;
}

static long open_event(const struct perf_event_attr *wanted, int leader) {
    errno = refusal(wanted);
    // PAPI maps the descriptor, and finds in its zeros that it must use read.
    const int descriptor = errno ? -1 : memfd_create("event", MFD_CLOEXEC);
    if (descriptor < 0 || descriptor >= MOST_DESCRIPTORS || ftruncate(descriptor, FILE_SIZE) != 0) {
        return -1;
    }
    const bool counts_instructions = wanted->type == PERF_TYPE_HARDWARE
                                         ? wanted->config == PERF_COUNT_HW_INSTRUCTIONS
                                         : (wanted->config & 0xFF) == RAW_INSTRUCTIONS;
    event *fresh = &events[descriptor];
    *fresh = (event){true,
                     wanted->inherit,
                     leader < 0 ? descriptor : leader,
                     wanted->read_format,
                     machine_is("frozen") ? 0 : 1 + counts_instructions,
                     0};
    fresh->origin_ns = spent_ns(fresh);
    return descriptor;
}

long fake_syscall(long number, ...) {
    va_list list;
    va_start(list, number);
    const void *first = va_arg(list, const void *);
    long rest[5];
    for (size_t index = 0; index < 5; index++) {
        rest[index] = va_arg(list, long);
    }
    va_end(list);
    return number == SYS_perf_event_open
               ? open_event(first, (int)rest[2])
               : NEXT(syscall)(number, first, rest[0], rest[1], rest[2], rest[3], rest[4]);
}

static uint64_t value_of(const event *self) {
    return self->weight * (spent_ns(self) - self->origin_ns);
}

// The layout is that of perf_event_open(2).
static size_t fill_reading(int descriptor, uint64_t *words) {
    const event *self = &events[descriptor];
    const bool grouped = self->format & PERF_FORMAT_GROUP;
    size_t count = 0;
    words[count++] = grouped ? 0 : value_of(self);
    if (self->format & PERF_FORMAT_TOTAL_TIME_ENABLED) {
        words[count++] = 1000;
    }
    if (self->format & PERF_FORMAT_TOTAL_TIME_RUNNING) {
        words[count++] = machine_is("shared") || machine_is("hybrid") ? 500 : 1000;
    }
    for (int other = 0; grouped && other < MOST_DESCRIPTORS; other++) {
        if (events[other].open && events[other].leader == descriptor) {
            words[0]++;
            words[count++] = value_of(&events[other]);
        }
    }
    return count * sizeof *words;
}

ssize_t fake_read(int descriptor, void *to, size_t capacity) {
    static atomic_int reads;
    if (!event_at(descriptor)) {
        return NEXT(read)(descriptor, to, capacity);
    }
    uint64_t words[MOST_DESCRIPTORS + 3];
    const size_t length = fill_reading(descriptor, words);
    if (length > capacity || (machine_is("unreadable") && ++reads > GOOD_READS)) {
        errno = EIO;
        return -1;
    }
    memcpy(to, words, length);
    return (ssize_t)length;
}

int fake_ioctl(int descriptor, unsigned long request, ...) {
    va_list list;
    va_start(list, request);
    void *argument = va_arg(list, void *);
    va_end(list);
    return event_at(descriptor) ? 0 : NEXT(ioctl)(descriptor, request, argument);
}

int fake_close(int descriptor) {
    if (event_at(descriptor)) {
        events[descriptor].open = false;
    }
    return NEXT(close)(descriptor);
}

static FILE *open_file(const char *path, const char *mode) {
    if (strcmp(path, "/proc/sys/kernel/perf_event_paranoid") != 0) {
        return NEXT(fopen)(path, mode);
    }
    const bool strict = machine_is("paranoid") || machine_is("privileged") || machine_is("shared");
    return fmemopen((void *)(strict ? "3\n" : "2\n"), 2, "r");
}

// A program calls one or the other, by the width of its file offsets.
FILE *open_narrow(const char *path, const char *mode) __asm__("fopen");
FILE *open_wide(const char *path, const char *mode) __asm__("fopen64");

FILE *open_narrow(const char *path, const char *mode) {
    return open_file(path, mode);
}

FILE *open_wide(const char *path, const char *mode) {
    return open_file(path, mode);
}
