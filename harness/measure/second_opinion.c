#include "harness/measure/second_opinion.h"

#include <errno.h>
#include <sys/mman.h>

#include "harness/measure/library_run.h"

bool excerpt_open(arena *owner, excerpt *self, cz_error *error) {
    // Children inherit the descriptor.
    const int descriptor = memfd_create("excerpt", 0);
    *self = (excerpt){descriptor < 0 ? NULL : fdopen(descriptor, "w"),
                      text_format(owner, "/proc/self/fd/%d", descriptor)};
    if (!self->stream) {
        error_system(error, errno, "cannot make a temporary file");
        return false;
    }
    return true;
}

bool excerpt_flush(excerpt *self, cz_error *error) {
    return (fflush(self->stream) == 0 && !ferror(self->stream)) ||
           error_system(error, errno, "cannot write a temporary file");
}

static uint64_t count_in(const bench *setting, const process_outcome *outcome) {
    sample answer = {.expected = NO_COUNT};
    trial_judge(&setting->space->memory, setting->plan->oracle, outcome, &answer);
    return answer.count;
}

bool ask_oracle(const bench *setting, const trial *subject, const char *spelling, const char *path,
                uint64_t *count, cz_error *error) {
    const route *oracle = setting->plan->oracle;
    trial asking = *subject;
    asking.task.route = oracle;
    const bindings values = {
        .czgrep = setting->czgrep,
        .bin = setting->space->programs,
        .pattern = spelling ? spelling : trial_pattern(&setting->space->memory, &asking),
        .file = path,
        .options = setting->plan->options,
        .flags = trial_flags(&setting->space->memory, &asking),
    };
    const process_request request = {
        .argv = template_expand(&setting->space->memory, &oracle->argv, &values).items};
    process_outcome outcome;
    if (!process_run(&request, &outcome, error)) {
        return false;
    }
    *count = count_in(setting, &outcome);
    return true;
}

bool ask_library(const bench *setting, const trial *subject, const char *matcher, const char *path,
                 uint64_t *count, cz_error *error) {
    const library_request request = {
        .options = {.route.matcher = matcher}, .pattern = subject->task.pattern->text, .path = path};
    process_outcome outcome;
    stage_totals stages;
    search_facts facts;
    if (!library_run(&request, &outcome, &stages, &facts, error)) {
        return false;
    }
    *count = count_in(setting, &outcome);
    return true;
}
