#include "harness/measure/instructions.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/measure/counters.h"
#include "harness/support/files.h"

enum { VALGRIND_PATIENCE = 50 };

// Shared with the process that holds the counter.
typedef struct {
    const process_request *request;
    process_outcome outcome;
    cz_error error;
    bool ran;
} counted_run;

static void run_request(void *context) {
    counted_run *self = context;
    self->ran = process_run(self->request, &self->outcome, &self->error);
}

static int hold_counter(void *context) {
    counted_run *self = context;
    uint64_t count = 0;
    const bool counted = counters_count_instructions(run_request, self, &count);
    self->outcome.cost.instructions = count;
    self->ran = self->ran && counted;
    return 0;
}

static bool run_with_papi(const process_request *request, process_outcome *outcome, cz_error *error) {
    counted_run *shared = shared_new(sizeof *shared, error);
    if (!shared) {
        return false;
    }
    shared->request = request;
    error_set(&shared->error, ERROR_SYSTEM, "PAPI cannot count instructions here");
    bool ok = process_run(&(process_request){.function = hold_counter, .context = shared}, outcome, error);
    if (ok) {
        ok = shared->ran;
        *outcome = shared->outcome;
        *error = shared->error;
    }
    shared_free(shared, sizeof *shared);
    return ok;
}

static uint64_t read_summary(FILE *profile) {
    uint64_t count = 0;
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, profile) > 0;) {
        const char *number = text_after(line, "summary: ");
        count = number ? strtoull(number, NULL, 10) : count;
    }
    free(line);
    return count;
}

static bool run_with_valgrind(const process_request *request, process_outcome *outcome, cz_error *error) {
    FILE *profile = tmpfile();
    if (!profile) {
        return error_system(error, errno, "cannot make a temporary file");
    }
    arena scratch = {0};
    const char *const prefix[] = {
        "valgrind",
        "--tool=cachegrind",
        "--cache-sim=no",
        "--log-file=/dev/null",
        text_format(&scratch, "--cachegrind-out-file=/proc/%d/fd/%d", getpid(), fileno(profile)),
        NULL};
    string_list argv = {0};
    for (const char *const *word = prefix; *word; word++) {
        string_list_add(&scratch, &argv, *word);
    }
    for (const char *const *word = request->argv; *word; word++) {
        string_list_add(&scratch, &argv, *word);
    }
    process_request slow = *request;
    slow.argv = argv.items;
    slow.timeout_seconds *= VALGRIND_PATIENCE;
    const bool ok = process_run(&slow, outcome, error);
    outcome->cost.instructions = read_summary(profile);
    fclose(profile);
    arena_free(&scratch);
    return ok;
}

bool instructions_run(instruction_counter counter, const process_request *request, process_outcome *outcome,
                      cz_error *error) {
    return (counter == COUNT_WITH_PAPI       ? run_with_papi
            : counter == COUNT_WITH_VALGRIND ? run_with_valgrind
                                             : process_run)(request, outcome, error);
}

bool instructions_choose(instruction_counter *counter, cz_error *error) {
    // Loading a program takes more than this, and the process that waits for it less.
    enum { FEWEST_INSTRUCTIONS = 50000 };
    const process_request request = {.argv = (const char *const[]){"true", NULL}, .timeout_seconds = 10};
    process_outcome outcome = {0};
    for (*counter = COUNT_WITH_PAPI; *counter <= COUNT_WITH_VALGRIND; ++*counter) {
        if (instructions_run(*counter, &request, &outcome, error) &&
            outcome.cost.instructions > FEWEST_INSTRUCTIONS) {
            return true;
        }
    }
    return error_set(error, ERROR_USAGE,
                     "this machine has no instruction counter that PAPI can use; install valgrind");
}
