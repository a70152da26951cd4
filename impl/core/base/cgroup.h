// The limits of the process's control group. Slurm and systemd set them on the group itself or on a parent,
// and containers at the root. Versions 1 and 2 are read.
#pragma once

#include <stdint.h>

// Both return UINT64_MAX without a limit. `root` is "", or a folder that stands in for /proc and /sys.
uint64_t cgroup_cpus(const char *root); // rounded up
uint64_t cgroup_memory(const char *root);

// The bytes that this process may take, by the machine, its group and its resource limits.
uint64_t memory_available(void);
