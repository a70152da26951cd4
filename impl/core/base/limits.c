#include "core/base/limits.h"

#include <malloc.h>
#include <sys/resource.h>

#include "core/base/bits.h"
#include "core/base/cgroup.h"

// A thread may hold a large xz block with its dictionary. Address space is also taken by what is only
// reserved.
enum { MEMORY_A_THREAD = 128 << 20, ADDRESSES_A_THREAD = 256 << 20 };
// The spare ones serve directories and libraries. A child decompressor needs its pipes.
enum { SPARE_DESCRIPTORS = 64, DESCRIPTORS_A_THREAD = 8 };

static uint64_t limit_of(__rlimit_resource_t resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

static uint32_t at_most(uint32_t wanted, uint64_t most) {
    return (uint32_t)max_size(1, min_size(wanted, most));
}

uint32_t threads_within_memory(uint32_t wanted) {
    if (wanted <= 1) {
        return 1;
    }
    const uint64_t addresses = min_size(limit_of(RLIMIT_AS), limit_of(RLIMIT_DATA));
    // Each further heap would reserve 64 MB.
    if (addresses != RLIM_INFINITY) {
        mallopt(M_ARENA_MAX, 1);
    }
    return at_most(wanted, min_size(addresses / ADDRESSES_A_THREAD, cgroup_memory("") / MEMORY_A_THREAD));
}

uint32_t threads_within_descriptors(uint32_t wanted) {
    const uint64_t limit = wanted > 1 ? limit_of(RLIMIT_NOFILE) : 0;
    return at_most(wanted, (limit - min_size(limit, SPARE_DESCRIPTORS)) / DESCRIPTORS_A_THREAD);
}
