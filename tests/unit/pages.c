// Whether huge pages are asked for: by made-up settings, and by the kernel's own account of a buffer.
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

#include "core/base/buffer.h"
#include "core/base/pages.h"

static bool go_back_with(const char *order) {
    char path[] = P_tmpdir "/czgrep-test-XXXXXX";
    const int file = mkstemp(path);
    assert_int_equal(write(file, order, strlen(order)), strlen(order));
    close(file);
    const bool go_back = pages_go_back_to_host(path);
    unlink(path);
    return go_back;
}

static void only_an_order_up_to_a_huge_page_counts(void **state) {
    (void)state;
    assert_true(go_back_with("9\n"));
    assert_true(go_back_with("0\n"));
    assert_false(go_back_with("10\n"));
    // What kernels of different ages publish without a host.
    assert_false(go_back_with("11\n"));
    assert_false(go_back_with("-1\n"));
    assert_false(go_back_with("4294967295\n"));
    assert_false(go_back_with(""));
    assert_false(pages_go_back_to_host("/nonexistent"));
}

static bool is_advised(const void *bytes) {
    FILE *maps = fopen("/proc/self/smaps", "r");
    assert_non_null(maps);
    bool inside = false, advised = false;
    for (char line[4096]; fgets(line, sizeof line, maps);) {
        char *end;
        const uintptr_t start = strtoull(line, &end, 16);
        if (*end == '-') {
            inside = start <= (uintptr_t)bytes && (uintptr_t)bytes < strtoull(end + 1, NULL, 16);
        } else if (inside && strncmp(line, "VmFlags:", 8) == 0) {
            advised = strstr(line, " hg") != NULL;
        }
    }
    fclose(maps);
    return advised;
}

static void a_large_buffer_follows_the_setting(void **state) {
    (void)state;
    void *control = mmap(NULL, HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (madvise(control, HUGE_PAGE, MADV_HUGEPAGE) != 0 || !is_advised(control)) {
        skip(); // a kernel without huge pages, or an emulator
    }
    buffer large = {0};
    cz_error error = {0};
    assert_true(buffer_reserve(&large, (size_t)4 * HUGE_PAGE, &error));
    assert_int_equal(is_advised(large.bytes),
                     !pages_go_back_to_host("/sys/module/page_reporting/parameters/page_reporting_order"));
    buffer_free(&large);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(only_an_order_up_to_a_huge_page_counts),
                                       cmocka_unit_test(a_large_buffer_follows_the_setting)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
