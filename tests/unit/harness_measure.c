// Command templates, the verdict on a run, and the stage meter.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <pthread.h>
#include <string.h>

#include "harness/measure/library_run.h"
#include "harness/measure/trial.h"

static void a_value_is_never_read_as_a_template(void **state) {
    (void)state;
    arena memory = {0};
    const char *words[] = {"{bin}/tool", "{options}", "-e{pattern}", "{{file}}", "{other}"};
    const char *options[] = {"-j1", "--no-verify"};
    const bindings values = {.bin = "/b", .pattern = "a{2} {file}", .file = "f", .options = {options, 2}};
    const string_list argv = template_expand(&memory, &(string_list){words, COUNT_OF(words)}, &values);
    assert_string_equal(string_list_join(&memory, &argv, "|"),
                        "/b/tool|-j1|--no-verify|-ea{2} {file}|{f}|{other}");
    arena_free(&memory);
}

static void a_route_gives_the_library_its_options(void **state) {
    (void)state;
    arena memory = {0};
    const char *words[] = {"{czgrep}",  "-c", "{options}", "--engine=lz4grep",
                           "--twist=4", "-e", "{pattern}", "{file}"};
    const char *suite_words[] = {"-j1", "--no-verify", "--isa=scalar"};
    const route way = {.name = "r", .argv = {words, COUNT_OF(words)}, .takes_pattern = true};
    search_options options;
    cz_error error;
    assert_true(library_options(&memory, &way, &(string_list){suite_words, 3}, &options, &error));
    assert_string_equal(options.route.engine, "lz4grep");
    assert_true(options.route.code_width == 4 && options.threads == 1 && options.reading.no_verify &&
                options.isa == ISA_SCALAR);

    // Ignoring an option would profile something other than what was timed.
    words[1] = "-v";
    assert_false(library_options(&memory, &way, &(string_list){0}, &options, &error));
    assert_non_null(strstr(error.message, "'-v'"));
    arena_free(&memory);
}

static void runs_are_judged_by_grep_conventions(void **state) {
    (void)state;
    static const struct {
        const char *output, *errors;
        uint64_t expected;
        int code;
        run_status ours, peers;
    } cases[] = {
        {"7\n", "", 7, 0, STATUS_OK, STATUS_OK},
        {"0\n", "", 0, 1, STATUS_OK, STATUS_OK},
        {"", "", 0, 1, STATUS_OK, STATUS_OK},
        {"8\n", "", 7, 0, STATUS_WRONG, STATUS_DIFFERS},
        {"", "", 7, 1, STATUS_WRONG, STATUS_DIFFERS},
        {"", "czgrep: f: unsupported: why\n", 7, 2, STATUS_UNSUPPORTED, STATUS_UNSUPPORTED},
        {"7\n", "czgrep: f: offset 9: cut\n", 7, 2, STATUS_ERROR, STATUS_ERROR},
        {"", "out of memory\n", 0, 1, STATUS_ERROR, STATUS_ERROR},
        {"", "", 0, 0, STATUS_ERROR, STATUS_ERROR},
        {"7\n", "", 7, 1, STATUS_ERROR, STATUS_ERROR},
        {"7\n7\n", "", 7, 0, STATUS_ERROR, STATUS_ERROR},
    };
    arena memory = {0};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        process_outcome outcome = {.end = PROCESS_EXITED, .code = cases[index].code};
        outcome.output.bytes = (uint64_t)snprintf(outcome.output.text, 64, "%s", cases[index].output);
        outcome.errors.bytes = (uint64_t)snprintf(outcome.errors.text, 64, "%s", cases[index].errors);
        sample result = {.expected = cases[index].expected};
        trial_judge(&memory, &(route){.takes_pattern = true}, &outcome, &result);
        assert_int_equal(result.status, cases[index].ours);
        trial_judge(&memory, &(route){.takes_pattern = true, .peer = true}, &outcome, &result);
        assert_int_equal(result.status, cases[index].peers);
    }
    arena_free(&memory);
}

// Counters under the test's control: reading them costs 50 cycles and 20 instructions.
static _Thread_local uint64_t cycles, instructions;

static bool start_fake(event_set *events, event_scope scope, cz_error *error) {
    (void)scope, (void)error;
    *events = (event_set){.count = 2};
    return true;
}

static bool refuse_to_start(event_set *events, event_scope scope, cz_error *error) {
    (void)events, (void)scope;
    return error_set(error, ERROR_SYSTEM, "no start");
}

static bool read_fake(const event_set *events, uint64_t values[MOST_COUNTERS], cz_error *error) {
    (void)events, (void)error;
    values[0] = cycles += 50;
    values[1] = instructions += 20;
    return true;
}

static bool read_backwards(const event_set *events, uint64_t values[MOST_COUNTERS], cz_error *error) {
    (void)events, (void)error;
    values[0] = --cycles;
    return true;
}

static bool stop_fake(event_set *events, cz_error *error) {
    (void)events, (void)error;
    return true;
}

static void do_strips(const stage_probe *probe) {
    for (size_t strip = 0; strip < 10; strip++) {
        const probe_stage outer = probe_enter(probe, STAGE_COPY, 100);
        cycles += 700;
        instructions += 900;
        probe_enter(probe, STAGE_GREP, 400);
        cycles += 30;
        probe_enter(probe, outer, 0);
    }
}

static void *work_in_thread(void *context) {
    const stage_probe *probe = context;
    do_strips(probe);
    probe->thread_done(probe->context);
    return NULL;
}

static void the_meter_sums_threads_and_subtracts_itself(void **state) {
    (void)state;
    const counter_method method = {"fake", start_fake, read_fake, stop_fake};
    const counter_source fake = {2, {"cycles", "instructions"}, true, .method = &method};
    cz_error error;
    stage_meter *meter = stage_meter_new(&fake, &error);
    assert_non_null(meter);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, work_in_thread, (void *)stage_meter_probe(meter)), 0);
    do_strips(stage_meter_probe(meter));
    pthread_join(thread, NULL);

    stage_totals totals;
    assert_true(stage_meter_finish(meter, &totals, &error));
    assert_int_equal(totals.of[STAGE_COPY].items, 20 * 100);
    assert_int_equal(totals.of[STAGE_COPY].visits, 20);
    assert_int_equal(totals.of[STAGE_COPY].values[0], 20 * 700);
    assert_int_equal(totals.of[STAGE_COPY].values[1], 20 * 900);
    assert_int_equal(totals.of[STAGE_GREP].values[0], 20 * 30);
    assert_int_equal(totals.of[STAGE_GREP].probe_cost[0], 20 * 50);
    assert_int_equal(totals.of[STAGE_OTHER].values[0], 0);
    assert_int_equal(totals.of[STAGE_TWIST].visits, 0);
}

static void counters_that_fail_are_an_error(void **state) {
    (void)state;
    const counter_method methods[] = {{"one", refuse_to_start, read_fake, stop_fake},
                                      {"two", start_fake, read_backwards, stop_fake}};
    const char *const messages[] = {COUNTERS_FAILED "one: no start",
                                    COUNTERS_FAILED "two: a counter went backwards"};
    for (size_t index = 0; index < COUNT_OF(methods); index++) {
        const counter_source broken = {1, {"cycles"}, true, .method = &methods[index]};
        cz_error error;
        stage_totals totals;
        assert_false(stage_meter_finish(stage_meter_new(&broken, &error), &totals, &error));
        assert_string_equal(error.message, messages[index]);
    }
}

static void this_machine_has_a_labelled_counter_that_advances(void **state) {
    (void)state;
    counter_source counters;
    cz_error error;
    arena memory = {0};
    assert_true(counters_choose(&memory, EVENTS_OF_THREAD, &counters, &error));
    assert_string_equal(counters.names[0], counters.real ? "cycles" : "tsc_ticks");
    stage_meter *meter = stage_meter_new(&counters, &error);
    assert_non_null(meter);
    probe_enter(stage_meter_probe(meter), STAGE_GREP, 1);
    for (volatile uint32_t spins = 0; spins < 1000000;) {
        spins = spins + 1;
    }
    stage_totals totals;
    assert_true(stage_meter_finish(meter, &totals, &error));
    assert_true(totals.of[STAGE_GREP].values[0] > totals.of[STAGE_GREP].probe_cost[0]);
    arena_free(&memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_value_is_never_read_as_a_template),
        cmocka_unit_test(a_route_gives_the_library_its_options),
        cmocka_unit_test(runs_are_judged_by_grep_conventions),
        cmocka_unit_test(the_meter_sums_threads_and_subtracts_itself),
        cmocka_unit_test(counters_that_fail_are_an_error),
        cmocka_unit_test(this_machine_has_a_labelled_counter_that_advances),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
