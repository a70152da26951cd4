#include "core/base/cgroup.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include "core/base/system.h"

typedef uint64_t limit_reader(const char *folder, bool is_version_2);

static bool numbers_in(const char *folder, const char *name, uint64_t *numbers, size_t count) {
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX &&
           system_numbers(path, "", numbers, count);
}

static uint64_t cpus_in(const char *folder, bool is_version_2) {
    uint64_t share[2]; // quota and period; version 1 has -1 for no quota
    const bool found = is_version_2
                           ? numbers_in(folder, "cpu.max", share, 2)
                           : numbers_in(folder, "cpu.cfs_quota_us", share, 1) && share[0] != UINT64_MAX &&
                                 numbers_in(folder, "cpu.cfs_period_us", share + 1, 1);
    return found && share[0] && share[1] ? (share[0] - 1) / share[1] + 1 : UINT64_MAX;
}

static uint64_t memory_in(const char *folder, bool is_version_2) {
    uint64_t bytes;
    return numbers_in(folder, is_version_2 ? "memory.max" : "memory.limit_in_bytes", &bytes, 1) ? bytes
                                                                                                : UINT64_MAX;
}

static bool lists(char *controllers, const char *wanted) {
    for (const char *name; (name = strsep(&controllers, ","));) {
        if (strcmp(name, wanted) == 0) {
            return true;
        }
    }
    return false;
}

// `folder` is a group's, and its first `top` bytes are the hierarchy's.
static uint64_t least_upwards(char *folder, size_t top, bool is_version_2, limit_reader *read) {
    uint64_t least = UINT64_MAX;
    for (char *end = folder + strlen(folder); end; end = strrchr(folder + top, '/')) {
        *end = '\0';
        const uint64_t limit = read(folder, is_version_2);
        least = limit < least ? limit : least;
    }
    return least;
}

// A line of /proc/self/cgroup is NUMBER:CONTROLLERS:PATH, and version 2 lists no controllers.
static uint64_t least_limit(const char *root, const char *controller, limit_reader *read) {
    char line[PATH_MAX], folder[2 * PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "re");
    uint64_t least = UINT64_MAX;
    while (groups && fgets(line, sizeof line, groups)) {
        char *path = line;
        strsep(&path, ":");
        char *controllers = strsep(&path, ":");
        const bool is_version_2 = path && !*controllers;
        if (path && (is_version_2 || lists(controllers, controller))) {
            path[strcspn(path, "\n")] = '\0';
            snprintf(folder, PATH_MAX, "%s/sys/fs/cgroup/%s", root, is_version_2 ? "" : controller);
            const size_t top = strlen(folder);
            snprintf(folder + top, PATH_MAX, "%s", strcmp(path, "/") == 0 ? "" : path);
            const uint64_t limit = least_upwards(folder, top, is_version_2, read);
            least = limit < least ? limit : least;
        }
    }
    if (groups) {
        fclose(groups);
    }
    return least;
}

uint64_t cgroup_cpus(const char *root) {
    return least_limit(root, "cpu", cpus_in);
}

uint64_t cgroup_memory(const char *root) {
    return least_limit(root, "memory", memory_in);
}

uint64_t memory_available(void) {
    uint64_t least = cgroup_memory(""), kilobytes;
    if (system_numbers("/proc/meminfo", "MemAvailable:", &kilobytes, 1) && kilobytes << 10 < least) {
        least = kilobytes << 10;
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
