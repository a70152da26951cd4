#include "harness/measure/instructions.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/system.h"
#include "harness/measure/tracer.h"
#include "harness/support/files.h"

enum { VALGRIND_PATIENCE = 50 };

// Shared with the process that holds the counter.
typedef struct {
    const counter_method *method;
    const process_request *request;
    process_outcome outcome;
    cz_error error;
    bool ran;
} counted_run;

static int hold_counter(void *context) {
    counted_run *self = context;
    event_set events;
    uint64_t values[MOST_COUNTERS] = {0};
    if (self->method->start(&events, EVENTS_OF_CHILDREN, &self->error)) {
        self->ran = process_run(self->request, &self->outcome, &self->error) &&
                    self->method->read(&events, values, &self->error);
        self->ran = self->method->stop(&events, &self->error) && self->ran;
    }
    self->outcome.cost.instructions = values[0];
    return 0;
}

static bool run_with_hardware(const counter_method *method, const process_request *request,
                              process_outcome *outcome, cz_error *error) {
    counted_run *shared = shared_new(sizeof *shared, error);
    if (!shared) {
        return false;
    }
    shared->method = method;
    shared->request = request;
    error_set(&shared->error, ERROR_SYSTEM, "%s cannot count instructions here", method->name);
    bool ok = process_run(&(process_request){.function = hold_counter, .context = shared}, outcome, error);
    if (ok) {
        ok = shared->ran;
        *outcome = shared->outcome;
        *error = shared->error;
    }
    shared_free(shared, sizeof *shared);
    return ok;
}

// Adds up the profiles that valgrind left, one for each process, and removes them.
static uint64_t take_summaries(arena *scratch, const char *folder) {
    uint64_t total = 0;
    DIR *profiles = opendir(folder);
    for (const struct dirent *next; profiles && (next = readdir(profiles));) {
        uint64_t count;
        total += *next->d_name != '.' && system_numbers(text_format(scratch, "%s/%s", folder, next->d_name),
                                                        "summary: ", &count, 1)
                     ? count
                     : 0;
    }
    if (profiles) {
        closedir(profiles);
    }
    remove_directory(folder);
    return total;
}

static bool run_with_valgrind(const process_request *request, process_outcome *outcome, cz_error *error) {
    char folder[] = P_tmpdir "/czbench-XXXXXX";
    if (!mkdtemp(folder)) {
        return error_system(error, errno, "cannot make a temporary directory");
    }
    arena scratch = {0};
    const char *const prefix[] = {"valgrind",
                                  "--tool=cachegrind",
                                  "--cache-sim=no",
                                  "--trace-children=yes",
                                  "--vgdb=no",
                                  "--log-file=/dev/null",
                                  text_format(&scratch, "--cachegrind-out-file=%s/%%p", folder)};
    string_list argv = {0};
    string_list_add_all(&scratch, &argv, &(string_list){(const char **)prefix, COUNT_OF(prefix)});
    for (const char *const *word = request->argv; *word; word++) {
        string_list_add(&scratch, &argv, *word);
    }
    process_request slow = *request;
    slow.argv = argv.items;
    slow.timeout_seconds *= VALGRIND_PATIENCE;
    const bool ok = process_run(&slow, outcome, error);
    outcome->cost.instructions = take_summaries(&scratch, folder);
    arena_free(&scratch);
    return ok;
}

bool instructions_run(instruction_counter counter, const process_request *request, process_outcome *outcome,
                      cz_error *error) {
    return counter.source == COUNT_WITH_HARDWARE ? run_with_hardware(counter.method, request, outcome, error)
           : counter.source == COUNT_WITH_VALGRIND ? run_with_valgrind(request, outcome, error)
           : counter.source == COUNT_WITH_TRACER   ? tracer_run(request, outcome, error)
                                                   : process_run(request, outcome, error);
}

static bool counts_a_child(instruction_counter counter) {
    // Loading a program takes more than this, and the process that waits for it less.
    enum { FEWEST_INSTRUCTIONS = 50000 };
    const process_request request = {.argv = (const char *const[]){"true", NULL}, .timeout_seconds = 10};
    process_outcome outcome = {0};
    cz_error ignored;
    return instructions_run(counter, &request, &outcome, &ignored) &&
           outcome.cost.instructions > FEWEST_INSTRUCTIONS;
}

bool instructions_choose(arena *owner, instruction_counter *counter, cz_error *error) {
    counter_source hardware;
    if (!counters_choose(owner, EVENTS_OF_CHILDREN, &hardware, error)) {
        return false;
    }
    *counter = (instruction_counter){COUNT_WITH_HARDWARE, hardware.method};
    if (hardware.real && counts_a_child(*counter)) {
        return true;
    }
    *counter = (instruction_counter){COUNT_WITH_VALGRIND, NULL};
    return counts_a_child(*counter) || error_set(error, ERROR_USAGE,
                                                 "neither the CPU nor valgrind counts instructions here; "
                                                 "install valgrind, or use --metric wall. %s",
                                                 hardware.advice);
}
