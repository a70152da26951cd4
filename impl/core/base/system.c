#include "core/base/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

bool system_numbers(const char *path, const char *label, uint64_t *numbers, size_t count) {
    FILE *file = fopen(path, "re");
    char line[256];
    bool found = false;
    while (file && !found && fgets(line, sizeof line, file)) {
        found = strncmp(line, label, strlen(label)) == 0;
    }
    char *rest = line + strlen(label);
    for (size_t index = 0; found && index < count; index++) {
        const char *start = rest;
        numbers[index] = strtoull(start, &rest, 10);
        found = rest != start;
    }
    if (file) {
        fclose(file);
    }
    return found;
}

uint64_t memory_available(void) {
    uint64_t least = UINT64_MAX, number;
    if (system_numbers("/proc/meminfo", "MemAvailable:", &number, 1)) {
        least = number << 10;
    }
    if (system_numbers("/sys/fs/cgroup/memory.max", "", &number, 1) && number < least) {
        least = number;
    }
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < least) {
        least = limit.rlim_cur;
    }
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur < least) {
        least = limit.rlim_cur;
    }
    return least;
}
