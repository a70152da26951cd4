// Linked into czgrep for scripts/ab-experiment: a search of a .gz file works on until it has taken 15% more
// CPU time.
#include <stdbool.h>
#include <string.h>
#include <time.h>

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

// The linker's --wrap=main gives these their meaning.
int real_main(int count, char **arguments) __asm__("__real_main");
int slowed_main(int count, char **arguments) __asm__("__wrap_main");

int slowed_main(int count, char **arguments) {
    const char *extension = strrchr(arguments[count - 1], '.');
    const bool slowed = extension && strcmp(extension, ".gz") == 0;
    const int status = real_main(count, arguments);
    for (const double until = 1.15 * cpu_seconds(); slowed && cpu_seconds() < until;) {
    }
    return status;
}
