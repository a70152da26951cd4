#include "harness/measure/tracer.h"

#include <errno.h>
#include <signal.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/system.h"

enum { SYSTEM_CALL_STOP = SIGTRAP | 0x80, NOT_STARTED = 127 };

// Shared with the process that traces.
typedef struct {
    const char *const *argv;
    int refusal, failure; // the errno of ptrace, and of starting the program
    uint64_t stops, peak_bytes, page_faults;
} trace;

static _Noreturn void become_program(trace *self) {
    if (ptrace(PTRACE_TRACEME, 0, NULL, NULL) != 0) {
        self->refusal = errno;
    } else {
        raise(SIGSTOP);
        execvp(self->argv[0], (char *const *)self->argv);
        self->failure = errno;
    }
    _exit(NOT_STARTED);
}

static void note_peak(trace *self, pid_t task) {
    char path[64];
    uint64_t kilobytes;
    snprintf(path, sizeof path, "/proc/%d/status", task);
    if (system_numbers(path, "VmHWM:", &kilobytes, 1) && 1024 * kilobytes > self->peak_bytes) {
        self->peak_bytes = 1024 * kilobytes;
    }
}

// Returns the signal that the task is to receive. A new task begins with a SIGSTOP, which is none of its own.
static long take_stop(trace *self, pid_t task, int status) {
    const int event = status >> 16, signal = WSTOPSIG(status);
    self->stops += signal == SYSTEM_CALL_STOP;
    if (event == PTRACE_EVENT_EXIT) {
        note_peak(self, task);
    }
    return event || signal == SYSTEM_CALL_STOP || signal == SIGSTOP ? 0 : signal;
}

// Ends as the program does.
static int follow(void *context) {
    static const long options = PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACECLONE | PTRACE_O_TRACEFORK |
                                PTRACE_O_TRACEVFORK | PTRACE_O_TRACEEXEC | PTRACE_O_TRACEEXIT |
                                PTRACE_O_EXITKILL;
    trace *self = context;
    const pid_t program = fork();
    if (program == 0) {
        become_program(self);
    }
    int status = 0;
    struct rusage usage = {0};
    for (bool is_first = true; program > 0; is_first = false) {
        const pid_t task = wait4(-1, &status, __WALL, &usage);
        if (task < 0 || (task == program && !WIFSTOPPED(status))) {
            break;
        }
        if (is_first) {
            ptrace(PTRACE_SETOPTIONS, task, NULL, options);
        }
        if (WIFSTOPPED(status)) {
            ptrace(PTRACE_SYSCALL, task, NULL, take_stop(self, task, status));
        }
    }
    self->refusal = program < 0 ? errno : self->refusal;
    self->page_faults = (uint64_t)(usage.ru_minflt + usage.ru_majflt);
    if (WIFSIGNALED(status)) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        signal(WTERMSIG(status), SIG_DFL);
        raise(WTERMSIG(status));
    }
    return WEXITSTATUS(status);
}

bool tracer_run(const process_request *request, process_outcome *outcome, cz_error *error) {
    trace *shared = shared_new(sizeof *shared, error);
    if (!shared) {
        return false;
    }
    shared->argv = request->argv;
    process_request tracer = *request;
    tracer.argv = NULL;
    tracer.function = follow;
    tracer.context = shared;
    const bool ok = process_run(&tracer, outcome, error) &&
                    (!shared->refusal || error_system(error, shared->refusal, "ptrace"));
    if (shared->failure) {
        outcome->end = PROCESS_NOT_STARTED;
        outcome->code = shared->failure;
    }
    // A task stops on its way into a call, and on its way out.
    outcome->cost.system_calls = (shared->stops + 1) / 2;
    outcome->cost.peak_bytes = shared->peak_bytes;
    outcome->cost.page_faults = shared->page_faults;
    shared_free(shared, sizeof *shared);
    return ok;
}
