#include "harness/support/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { OUTPUT, ERRORS, STREAMS };
enum { READ_END, WRITE_END };

// What the child tells its parent before it becomes the program.
typedef struct {
    uint64_t started_ns;
    int failure;
} launch_note;

uint64_t monotonic_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

void *shared_new(size_t size, cz_error *error) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        error_system(error, errno, "mmap");
        return NULL;
    }
    return memory;
}

void shared_free(void *memory, size_t size) {
    munmap(memory, size);
}

static _Noreturn void become_child(const process_request *request, int output, int errors,
                                   launch_note *note) {
    if (request->timeout_seconds) {
        // Its own group lets a time-out end its children too. That hides it from the terminal's interrupt, so
        // it must die with its parent. The alarm ends a child that closes its output and then hangs.
        setpgid(0, 0);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        alarm(request->timeout_seconds + 1);
    }
    const int input = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (input >= 0 && dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0 &&
        dup2(errors, STDERR_FILENO) >= 0 && (!request->directory || chdir(request->directory) == 0)) {
        note->started_ns = monotonic_ns();
        if (!request->argv) {
            const int status = request->function(request->context);
            fflush(stdout);
            _exit(status);
        }
        execvp(request->argv[0], (char *const *)request->argv);
    }
    note->failure = errno;
    _exit(127);
}

// Returns false at the end of the stream.
static bool read_some(int descriptor, process_stream *stream) {
    char discarded[1 << 16];
    const size_t room = sizeof stream->text - 1;
    const ssize_t length = stream->bytes < room
                               ? read(descriptor, stream->text + stream->bytes, room - stream->bytes)
                               : read(descriptor, discarded, sizeof discarded);
    stream->bytes += length > 0 ? (uint64_t)length : 0;
    return length > 0 || (length < 0 && errno == EINTR);
}

// Reads both streams to their ends. Returns false if the time runs out first.
static bool drain(int output, int errors, uint32_t timeout_seconds, process_outcome *outcome) {
    const int64_t deadline_ms = (int64_t)(monotonic_ns() / 1000000) + 1000 * (int64_t)timeout_seconds;
    struct pollfd watched[STREAMS] = {{.fd = output, .events = POLLIN}, {.fd = errors, .events = POLLIN}};
    process_stream *const streams[STREAMS] = {&outcome->output, &outcome->errors};
    while (watched[OUTPUT].fd >= 0 || watched[ERRORS].fd >= 0) {
        const int64_t left_ms = deadline_ms - (int64_t)(monotonic_ns() / 1000000);
        if (timeout_seconds && left_ms <= 0) {
            return false;
        }
        if (poll(watched, STREAMS, timeout_seconds ? (int)left_ms : -1) <= 0) {
            continue;
        }
        for (size_t index = 0; index < STREAMS; index++) {
            if (watched[index].revents && !read_some(watched[index].fd, streams[index])) {
                watched[index].fd = -1;
            }
        }
    }
    return true;
}

static uint64_t in_ns(struct timeval time) {
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_usec * 1000;
}

static bool reap(pid_t child, bool in_time, const launch_note *note, process_outcome *outcome,
                 cz_error *error) {
    if (!in_time) {
        kill(-child, SIGKILL);
    }
    int status;
    struct rusage usage;
    while (wait4(child, &status, 0, &usage) < 0) {
        if (errno != EINTR) {
            return error_system(error, errno, "wait4");
        }
    }
    outcome->cost = (process_cost){monotonic_ns() - note->started_ns, in_ns(usage.ru_utime),
                                   in_ns(usage.ru_stime), (uint64_t)usage.ru_maxrss * 1024, 0};
    if (note->failure) {
        outcome->end = PROCESS_NOT_STARTED;
        outcome->code = note->failure;
    } else if (WIFSIGNALED(status) || !in_time) {
        outcome->code = WTERMSIG(status);
        outcome->end = !in_time || outcome->code == SIGALRM ? PROCESS_TIMED_OUT : PROCESS_SIGNALLED;
    } else {
        outcome->code = WEXITSTATUS(status);
    }
    return true;
}

static void close_ends(int pipes[STREAMS][2], size_t end) {
    for (size_t index = 0; index < STREAMS; index++) {
        if (pipes[index][end] >= 0) {
            close(pipes[index][end]);
        }
    }
}

bool process_run(const process_request *request, process_outcome *outcome, cz_error *error) {
    *outcome = (process_outcome){0};
    launch_note *note = shared_new(sizeof *note, error);
    if (!note) {
        return false;
    }
    note->started_ns = monotonic_ns();
    fflush(NULL);
    // Not vfork or posix_spawn: Linux would report this process's own peak memory as the child's.
    int pipes[STREAMS][2] = {{-1, -1}, {-1, -1}};
    const bool piped = pipe2(pipes[OUTPUT], O_CLOEXEC) == 0 && pipe2(pipes[ERRORS], O_CLOEXEC) == 0;
    const pid_t child = piped ? fork() : -1;
    if (child == 0) {
        become_child(request, request->output ? fileno(request->output) : pipes[OUTPUT][WRITE_END],
                     pipes[ERRORS][WRITE_END], note);
    }
    bool ok = child > 0 || error_system(error, errno, "cannot start a process");
    close_ends(pipes, WRITE_END);
    if (child > 0) {
        const bool in_time =
            drain(pipes[OUTPUT][READ_END], pipes[ERRORS][READ_END], request->timeout_seconds, outcome);
        ok = reap(child, in_time, note, outcome, error);
    }
    close_ends(pipes, READ_END);
    shared_free(note, sizeof *note);
    return ok;
}

// A first line that ends in a colon only announces the cause: ripgrep gives that in a later "error:" line.
const char *process_complaint(arena *owner, const process_outcome *outcome) {
    const char *errors = outcome->errors.text + strspn(outcome->errors.text, " \r\n");
    const char *first = text_first_line(owner, errors);
    const size_t length = strlen(first);
    if (!length || first[length - 1] != ':') {
        return first;
    }
    const char *cause = strstr(errors, "\nerror: ");
    cause = cause ? cause + strlen("\nerror: ") : errors + length + strspn(errors + length, " \t\r\n");
    return *cause ? text_format(owner, "%s %s", first, text_first_line(owner, cause)) : first;
}

const char *process_describe(arena *owner, const process_outcome *outcome) {
    const char *said = process_complaint(owner, outcome);
    const char *separator = *said ? ": " : "";
    switch (outcome->end) {
    case PROCESS_EXITED:
        return text_format(owner, "exit status %d%s%s", outcome->code, separator, said);
    case PROCESS_SIGNALLED:
        return text_format(owner, "%s%s%s", strsignal(outcome->code), separator, said);
    case PROCESS_TIMED_OUT:
        return text_format(owner, "stopped after %.0f s", (double)outcome->cost.wall_ns / 1e9);
    default:
        return text_format(owner, "cannot be run: %s", strerror(outcome->code));
    }
}

bool process_check(arena *owner, const process_request *request, cz_error *error) {
    process_outcome outcome;
    if (!process_run(request, &outcome, error)) {
        return false;
    }
    return (outcome.end == PROCESS_EXITED && outcome.code == 0) ||
           error_set(error, ERROR_SYSTEM, "%s: %s", request->argv[0], process_describe(owner, &outcome));
}
