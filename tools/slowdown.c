// Linked into czgrep for the experiments in scripts/: after its search, it works on for $EXTRA_MICROSECONDS.
#include <stdlib.h>
#include <time.h>

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

// The linker's --wrap=main gives these their meaning.
int real_main(int count, char **arguments) __asm__("__real_main");
int slowed_main(int count, char **arguments) __asm__("__wrap_main");

int slowed_main(int count, char **arguments) {
    const int status = real_main(count, arguments);
    const char *extra = getenv("EXTRA_MICROSECONDS");
    const double end = microseconds() + (extra ? strtod(extra, NULL) : 0);
    while (microseconds() < end) {
    }
    return status;
}
