// The limits of a control group, in made-up copies of /proc and /sys.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/base/cgroup.h"
#include "tests/support/containers.h"

// `script` runs in an empty root, and `put TEXT PATH` writes a file under sys/fs/cgroup.
static void expect(const char *groups, const char *script, uint64_t cpus, uint64_t memory) {
    static const char setup[] =
        "cd \"$0\" && mkdir -p proc/self sys/fs/cgroup && echo \"$1\" >proc/self/cgroup && cd sys/fs/cgroup "
        "&& "
        "put() { mkdir -p \"$(dirname \"$2\")\" && echo \"$1\" >\"$2\"; } && eval \"$2\"";
    char root[] = P_tmpdir "/czgrep-test-XXXXXX";
    assert_non_null(mkdtemp(root));
    buffer said =
        filtered_by((const char *[]){"sh", "-c", setup, root, groups, script, NULL}, (const uint8_t *)"", 0);
    buffer_free(&said);
    assert_int_equal(cgroup_cpus(root), cpus);
    assert_int_equal(cgroup_memory(root), memory);
    said = filtered_by((const char *[]){"rm", "-r", root, NULL}, (const uint8_t *)"", 0);
    buffer_free(&said);
}

static void the_least_limit_on_the_way_up_holds(void **state) {
    (void)state;
    expect("0::/", "put '150000 100000' cpu.max; put 4096 memory.max", 2, 4096);
    expect("0::/a/b", "put 'max 100000' a/b/cpu.max; put max a/b/memory.max", UINT64_MAX, UINT64_MAX);
    expect("0::/job:7/step/task",
           "put 'max 100000' job:7/step/task/cpu.max; put '300000 100000' job:7/cpu.max; put '800000 100000' "
           "cpu.max; "
           "put 1000 job:7/step/task/memory.max; put 2000 job:7/memory.max; put 5 other/memory.max",
           3, 1000);
    expect("5:cpuset:/x\n4:cpu,cpuacct:/slurm/job\n3:memory:/slurm/job\n0::/",
           "put -1 cpu/slurm/job/cpu.cfs_quota_us; put 50000 cpu/slurm/cpu.cfs_quota_us; put 100000 "
           "cpu/slurm/cpu.cfs_period_us; "
           "put 7000 memory/slurm/memory.limit_in_bytes",
           1, 7000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_least_limit_on_the_way_up_holds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
