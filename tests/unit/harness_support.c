// The harness's text, CSV, statistics and child processes.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/support/csv.h"
#include "harness/support/process.h"
#include "harness/support/statistics.h"

static void summary_has_the_sample_deviation(void **state) {
    (void)state;
    // The offset would ruin a sum of squares.
    const double offset = 1e9, values[] = {2, 4, 4, 4, 5, 5, 7, 9};
    summary total = {0};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        summary_add(&total, offset + values[index]);
    }
    assert_float_equal((float)(total.mean - offset), 5, 1e-5F);
    assert_float_equal((float)summary_deviation(&total), 2.13809F, 1e-5F);
    assert_true(summary_deviation(&(summary){1, 3, 0}) == 0);
}

static void ratios_have_a_geometric_mean_and_a_range(void **state) {
    (void)state;
    ratio_summary ratios = {0};
    ratio_summary_add(&ratios, 2);
    ratio_summary_add(&ratios, 0.5);
    ratio_summary_add(&ratios, 27);
    assert_float_equal((float)geometric_mean(&ratios), 3, 1e-6F);
    assert_true(ratios.lowest == 0.5 && ratios.highest == 27);
    // Relative deviations of 3% and 4% make one of 5%.
    assert_float_equal((float)ratio_deviation(&(summary){2, 100, 9}, &(summary){2, 50, 4}), 0.1F, 1e-6F);
}

static void sizes_take_units_and_fractions(void **state) {
    (void)state;
    uint64_t bytes;
    static const struct {
        const char *text;
        uint64_t bytes;
    } good[] = {{"14MB", 14000000}, {"5gb", 5000000000}, {"1M", 1000000},
                {"1.05k", 1050},    {"2MiB", 2097152},   {"7", 7}};
    for (size_t index = 0; index < COUNT_OF(good); index++) {
        assert_true(text_to_size(good[index].text, &bytes));
        assert_int_equal(bytes, good[index].bytes);
    }
    const char *const bad[] = {
        "", "0", "MB", "-1", "1.M", "1iB", "1MBs", "18446744073709551616", "99999999999GB"};
    for (size_t index = 0; index < COUNT_OF(bad); index++) {
        assert_false(text_to_size(bad[index], &bytes));
    }
}

static void a_first_line_is_printable_utf8(void **state) {
    (void)state;
    arena memory = {0};
    assert_string_equal(text_first_line(&memory, "你好 é\nrest"), "你好 é");
    assert_string_equal(text_first_line(&memory, "\t\xE9 \xED\xA0\x80 \xE4\xBD"), "?? ??? ??");
    arena_free(&memory);
}

static void a_list_stays_terminated_as_it_grows(void **state) {
    (void)state;
    arena memory = {0};
    string_list list = {0};
    for (size_t index = 0; index < 100; index++) {
        string_list_add(&memory, &list, text_format(&memory, "%zu", index));
        assert_null(list.items[list.count]);
    }
    assert_int_equal(string_list_find(&list, "63"), 63);
    arena_free(&memory);
}

static void csv_round_trips_and_drops_a_cut_row(void **state) {
    (void)state;
    const char *const texts[] = {"", "a,b", "\"q\"", "=1+1", "'=x", "'", "-", "two\r\nlines", "你好"};
    char path[] = "/tmp/czbench-csv-XXXXXX";
    FILE *stream = fdopen(mkstemp(path), "w");
    assert_non_null(stream);
    csv_write_row(stream, (const char *const[]){"added_later", "text"}, 2);
    for (size_t index = 0; index < COUNT_OF(texts); index++) {
        csv_write_row(stream, (const char *const[]){"x", texts[index]}, 2);
    }
    fputs("x,cut sho", stream);
    fclose(stream);

    arena memory = {0};
    csv_rows rows;
    cz_error error;
    assert_true(csv_read(&memory, path, (const char *const[]){"text"}, 1, 1, &rows, &error));
    assert_int_equal(rows.count, COUNT_OF(texts));
    for (size_t index = 0; index < rows.count; index++) {
        assert_string_equal(rows.rows[index][0], texts[index]);
    }
    size_t length;
    assert_non_null(strstr(file_read(&memory, path, &length, &error), "\nx,'=1+1\n"));
    assert_false(csv_read(&memory, path, (const char *const[]){"absent"}, 1, 1, &rows, &error));
    assert_non_null(strstr(error.message, "absent"));
    unlink(path);
    arena_free(&memory);
}

static void sha256_matches_the_standard(void **state) {
    (void)state;
    const sha256 digest = sha256_of_text("abc");
    assert_string_equal(digest.hex, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

static process_outcome run_script(const char *script, uint32_t timeout_seconds) {
    const char *const argv[] = {"sh", "-c", script, NULL};
    process_outcome outcome;
    cz_error error;
    assert_true(
        process_run(&(process_request){.argv = argv, .timeout_seconds = timeout_seconds}, &outcome, &error));
    return outcome;
}

static void a_child_is_captured_and_timed(void **state) {
    (void)state;
    const process_outcome outcome =
        run_script("echo said >&2; head -c 300000 /dev/zero; sleep 0.05; exit 3", 0);
    assert_int_equal(outcome.end, PROCESS_EXITED);
    assert_int_equal(outcome.code, 3);
    assert_int_equal(outcome.output.bytes, 300000);
    assert_string_equal(outcome.errors.text, "said\n");
    assert_true(outcome.cost.wall_ns >= 50000000);
    assert_true(outcome.cost.peak_bytes > 0);
}

static void every_way_to_end_is_told_apart(void **state) {
    (void)state;
    process_outcome outcome = run_script("kill -TERM $$", 0);
    assert_int_equal(outcome.end, PROCESS_SIGNALLED);
    assert_int_equal(outcome.code, SIGTERM);

    outcome = run_script("sleep 60; true", 1);
    assert_int_equal(outcome.end, PROCESS_TIMED_OUT);
    assert_true(outcome.cost.wall_ns < 30000000000);

    const char *const absent[] = {"czbench-no-such-program", NULL};
    cz_error error;
    assert_true(process_run(&(process_request){.argv = absent}, &outcome, &error));
    assert_int_equal(outcome.end, PROCESS_NOT_STARTED);
    assert_int_equal(outcome.code, ENOENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(summary_has_the_sample_deviation),
        cmocka_unit_test(ratios_have_a_geometric_mean_and_a_range),
        cmocka_unit_test(sizes_take_units_and_fractions),
        cmocka_unit_test(a_first_line_is_printable_utf8),
        cmocka_unit_test(a_list_stays_terminated_as_it_grows),
        cmocka_unit_test(csv_round_trips_and_drops_a_cut_row),
        cmocka_unit_test(sha256_matches_the_standard),
        cmocka_unit_test(a_child_is_captured_and_timed),
        cmocka_unit_test(every_way_to_end_is_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
