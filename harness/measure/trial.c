#include "harness/measure/trial.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>

#include "harness/measure/launch.h"
#include "harness/measure/library_run.h"
#include "harness/measure/own_profile.h"
#include "harness/plan/respell.h"

enum { SHELL_NOT_FOUND = 127 };

// One number with blanks and a line end of any kind around it.
static bool is_count(const char *text, uint64_t *count) {
    text += strspn(text, " \t");
    const size_t length = strcspn(text, " \t\r\n");
    char digits[24];
    const char *end = text + length + strspn(text + length, " \t\r");
    return snprintf(digits, sizeof digits, "%.*s", (int)length, text) < (int)sizeof digits &&
           (!*end || text_equal(end, "\n")) && text_to_number(digits, count);
}

// grep's convention: exit status 1 means that no line was selected. ripgrep then prints nothing.
static bool read_count(const process_outcome *outcome, uint64_t *count) {
    if (outcome->code == 1 && outcome->output.bytes == 0 && outcome->errors.bytes == 0) {
        *count = 0;
        return true;
    }
    return outcome->code <= 1 && outcome->output.bytes == strlen(outcome->output.text) &&
           is_count(outcome->output.text, count) && (outcome->code == 0 || *count == 0);
}

static run_status status_of(const route *way, const process_outcome *outcome, sample *result) {
    switch (outcome->end) {
    case PROCESS_TIMED_OUT:
        return STATUS_TIMEOUT;
    case PROCESS_SIGNALLED:
        return STATUS_CRASH;
    case PROCESS_NOT_STARTED:
        return outcome->code == ENOENT ? STATUS_MISSING : STATUS_ERROR;
    case PROCESS_EXITED:
        break;
    }
    if (outcome->code == 2 && strstr(outcome->errors.text, "unsupported:")) {
        return STATUS_UNSUPPORTED;
    }
    // A pipeline has the status of its last command, which counts no line when an earlier one has failed.
    if (way->uses_shell &&
        (outcome->code == SHELL_NOT_FOUND || strstr(outcome->errors.text, " not found\n"))) {
        return STATUS_MISSING;
    }
    uint64_t count = outcome->output.bytes, printed;
    if (way->uses_shell && outcome->errors.bytes && !strstr(outcome->errors.text, "warning") &&
        is_count(outcome->output.text, &printed) && !printed) {
        return STATUS_ERROR;
    }
    if (way->takes_pattern ? !read_count(outcome, &count) : outcome->code != 0) {
        return STATUS_ERROR;
    }
    result->count = count;
    if (result->expected != NO_COUNT &&
        (count + way->slack < result->expected || count > result->expected + way->slack)) {
        return way->peer ? STATUS_DIFFERS : STATUS_WRONG;
    }
    return STATUS_OK;
}

void trial_judge(arena *owner, const route *way, const process_outcome *outcome, sample *result) {
    result->count = NO_COUNT;
    result->status = status_of(way, outcome, result);
    if (result->status == STATUS_OK) {
        result->detail = "";
    } else if (result->count != NO_COUNT) {
        result->detail = text_format(
            owner, "counted %" PRIu64 " lines, and the oracle %" PRIu64 "%s%s", result->count,
            result->expected, outcome->errors.bytes ? "; it said: " : "", process_complaint(owner, outcome));
    } else if (result->status == STATUS_ERROR && outcome->output.bytes && !outcome->errors.bytes) {
        result->detail = text_format(
            owner, "exit status %d after printing '%s'%s, where one count was expected", outcome->code,
            text_first_line(owner, text_format(owner, "%.80s", outcome->output.text)),
            outcome->output.bytes > strcspn(outcome->output.text, "\n") + 1 ? " and more lines" : "");
    } else {
        result->detail = process_describe(owner, outcome);
    }
}

// Results are shared, and a path in the cache means nothing on another machine.
static const char *without_path(arena *owner, const char *detail, const char *path) {
    const char *found = strstr(detail, path);
    return found ? text_format(owner, "%.*s{file}%s", (int)(found - detail), detail, found + strlen(path))
                 : detail;
}

const char *trial_pattern(arena *owner, const trial *self) {
    const route *way = self->task.route;
    const pattern *wanted = self->task.pattern;
    if (self->drawn || !wanted) {
        return self->drawn;
    }
    const char *own = pattern_spelling(wanted, way->dialect);
    if (own != wanted->text || wanted->flags.count || !text_equal(way->dialect, "rg")) {
        return own;
    }
    return respell_for_ripgrep(owner, own,
                               (respelling){.crlf = self->corpus && self->corpus->has_crlf,
                                            .bytes = string_list_has(&way->argv, "--no-unicode"),
                                            .looks_around = string_list_has(&way->argv, "--engine=auto")});
}

string_list trial_flags(arena *owner, const trial *self) {
    const pattern *wanted = self->task.pattern;
    string_list flags = {0};
    for (size_t index = 0; wanted && index < wanted->flags.count; index++) {
        string_list_add(owner, &flags, wanted->flags.items[index]);
    }
    string_list_add(owner, &flags, wanted && wanted->list.kind != LIST_NONE ? "-f" : "-e");
    return flags;
}

run_key trial_key(const trial *self) {
    return (run_key){self->corpus ? self->corpus->name : "", self->task.route->name,
                     self->task.pattern ? self->task.pattern->id : "", 0};
}

// Makes the outcome's output the sum of the counts in `stream`, or else the first line that is no count.
static void sum_counts(FILE *stream, process_stream *output) {
    uint64_t total = 0, count = 0;
    bool any = false;
    rewind(stream);
    while (fgets(output->text, sizeof output->text, stream)) {
        output->text[strcspn(output->text, "\n")] = '\0';
        if (!is_count(output->text, &count)) {
            output->bytes = strlen(output->text) + 1;
            return;
        }
        total += count;
        any = true;
    }
    output->bytes = any ? (uint64_t)snprintf(output->text, sizeof output->text, "%" PRIu64 "\n", total) : 0;
}

// Makes the outcome's output the number of lines in `stream`.
static void count_lines(FILE *stream, process_stream *output) {
    uint64_t total = 0;
    char piece[1 << 16];
    rewind(stream);
    for (size_t length; (length = fread(piece, 1, sizeof piece, stream)) > 0;) {
        for (const char *at = piece; (at = memchr(at, '\n', length - (size_t)(at - piece))); at++) {
            total++;
        }
    }
    output->bytes = total ? (uint64_t)snprintf(output->text, sizeof output->text, "%" PRIu64 "\n", total) : 0;
}

// The output goes to a file in memory, and is read after the clock has stopped.
static bool run_reducing(const bench *setting, process_request request,
                         void (*reduce)(FILE *stream, process_stream *output), process_outcome *outcome,
                         cz_error *error) {
    const int descriptor = memfd_create("output", MFD_CLOEXEC);
    request.output = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
    if (!request.output) {
        error_system(error, errno, "cannot make a temporary file");
        return false;
    }
    const bool ok = instructions_run(setting->instructions, &request, outcome, error);
    reduce(request.output, &outcome->output);
    fclose(request.output);
    return ok;
}

static bool run_program(const bench *setting, const trial *self, arena *owner, process_outcome *outcome,
                        cz_error *error) {
    const route *way = self->task.route;
    const bindings values = {
        .czgrep = setting->czgrep,
        .bin = setting->space->programs,
        .pattern = trial_pattern(owner, self),
        .file = self->input,
        .options = setting->plan->options,
        .flags = trial_flags(owner, self),
    };
    launch command = launch_prepare(owner, template_expand(owner, &way->argv, &values),
                                    self->through_shell && setting->instructions.source == COUNT_NOTHING);
    command.request.timeout_seconds = setting->plan->timeout_seconds;
    const bool ok =
        way->sums || (way->lines && !string_list_has(&values.flags, "-c"))
            ? run_reducing(setting, command.request, way->sums ? sum_counts : count_lines, outcome, error)
            : instructions_run(setting->instructions, &command.request, outcome, error);
    launch_unwrap(&command, outcome);
    // With these, the exit status does not follow from what is printed.
    if ((string_list_has(&values.flags, "-q") || string_list_has(&values.flags, "-L")) &&
        outcome->end == PROCESS_EXITED && outcome->code <= 1) {
        outcome->code = !outcome->output.bytes;
    }
    return ok;
}

static bool run_library(const bench *setting, const trial *self, arena *owner, process_outcome *outcome,
                        stage_totals *stages, search_facts *facts, cz_error *error) {
    library_request request = {.pattern = self->drawn ? self->drawn : self->task.pattern->text,
                               .path = self->input,
                               .counters = self->task.kind == KIND_PROFILE ? &setting->counters : NULL,
                               .timeout_seconds = setting->plan->timeout_seconds};
    return library_options(owner, self->task.route, &setting->plan->options, &request.options, error) &&
           library_run(&request, outcome, stages, facts, error);
}

bool trial_run(const bench *setting, const trial *self, arena *owner, sample *result, stage_totals *stages,
               cz_error *error) {
    const task *work = &self->task;
    process_outcome outcome;
    search_facts facts = {0};
    const bool profiles_itself = work->kind == KIND_PROFILE && work->route->stages;
    if (!(work->kind == KIND_PROCESS || profiles_itself || cell_kind_is_control(work->kind)
              ? run_program(setting, self, owner, &outcome, error)
              : run_library(setting, self, owner, &outcome, stages, &facts, error))) {
        return false;
    }
    *result = (sample){
        .kind = work->kind,
        .key = trial_key(self),
        .pattern = work->pattern ? work->pattern->text : "",
        .expected = self->expected,
        .cost = outcome.cost,
        .facts = facts,
        .text_bytes = self->corpus ? self->corpus->bytes : 0,
    };
    if (self->drawn && work->pattern->draw.strings == 1) {
        result->pattern = self->drawn;
    }
    trial_judge(owner, work->route, &outcome, result);
    if (profiles_itself && result->status == STATUS_OK &&
        !own_profile_read(work->route, &outcome.errors, stages)) {
        result->status = STATUS_ERROR;
        result->detail = "it printed no profile of its kernels, or too long a one";
    }
    result->detail = without_path(owner, result->detail, self->input);
    return true;
}
