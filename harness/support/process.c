#include "harness/support/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "core/base/system.h"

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

// Looking through PATH is no work of the program's, and a program that is named by its path would be spared
// it.
static const char *program_path(const char *name, char found[PATH_MAX]) {
    for (const char *rest = strchr(name, '/') ? NULL : getenv("PATH"); rest && *rest;) {
        const size_t length = strcspn(rest, ":");
        struct stat status;
        if (snprintf(found, PATH_MAX, "%.*s/%s", length ? (int)length : 1, length ? rest : ".", name) <
                PATH_MAX &&
            access(found, X_OK) == 0 && stat(found, &status) == 0 && S_ISREG(status.st_mode)) {
            return found;
        }
        rest += length + (rest[length] != '\0');
    }
    return name;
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
        for (size_t index = 0; index < request->environment.count; index++) {
            putenv((char *)request->environment.items[index]);
        }
        char found[PATH_MAX];
        const char *program = request->argv ? program_path(request->argv[0], found) : NULL;
        note->started_ns = monotonic_ns();
        if (!program) {
            const int status = request->function(request->context);
            fflush(stdout);
            _exit(status);
        }
        execvp(program, (char *const *)request->argv);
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

static uint64_t waiting_ns(pid_t child) {
    char path[64];
    uint64_t numbers[2];
    snprintf(path, sizeof path, "/proc/%d/schedstat", child);
    return system_numbers(path, "", numbers, COUNT_OF(numbers)) ? numbers[1] : 0;
}

// Waits for one of `events`, and leaves the child as it is. The C library's waitid does not give the usage.
static bool await(pid_t child, int events, siginfo_t *event, process_cost *cost, cz_error *error) {
    struct rusage usage;
    while (syscall(SYS_waitid, P_PID, child, event, events | WNOWAIT, &usage) < 0) {
        if (errno != EINTR) {
            return error_system(error, errno, "waitid");
        }
    }
    *cost = (process_cost){.wall_ns = monotonic_ns(),
                           .user_ns = in_ns(usage.ru_utime),
                           .system_ns = in_ns(usage.ru_stime),
                           .peak_bytes = (uint64_t)usage.ru_maxrss * 1024,
                           .page_faults = (uint64_t)(usage.ru_minflt + usage.ru_majflt)};
    cost->waiting_ns = waiting_ns(child);
    return true;
}

// `spent` becomes what the child has cost until it was ready. One that ends before that is reaped as usual.
static bool release(pid_t child, launch_note *note, process_cost *spent, cz_error *error) {
    siginfo_t event = {0};
    process_cost so_far;
    if (!await(child, WSTOPPED | WEXITED, &event, &so_far, error)) {
        return false;
    }
    if (event.si_code == CLD_STOPPED) {
        *spent = so_far;
        note->started_ns = monotonic_ns();
        kill(child, SIGCONT);
    }
    return true;
}

static uint64_t less(uint64_t whole, uint64_t part) {
    return whole > part ? whole - part : 0;
}

static bool reap(pid_t child, bool in_time, const launch_note *note, process_cost spent,
                 process_outcome *outcome, cz_error *error) {
    if (!in_time) {
        kill(-child, SIGKILL);
    }
    siginfo_t event;
    process_cost *cost = &outcome->cost;
    int status = 0;
    if (!await(child, WEXITED, &event, cost, error)) {
        return false;
    }
    waitpid(child, &status, 0);
    cost->wall_ns -= note->started_ns;
    cost->user_ns = less(cost->user_ns, spent.user_ns);
    cost->system_ns = less(cost->system_ns, spent.system_ns);
    cost->page_faults = less(cost->page_faults, spent.page_faults);
    cost->waiting_ns = less(cost->waiting_ns, spent.waiting_ns);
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
        process_cost spent = {0};
        const bool released = !request->stops_when_ready || release(child, note, &spent, error);
        const bool in_time = released && drain(pipes[OUTPUT][READ_END], pipes[ERRORS][READ_END],
                                               request->timeout_seconds, outcome);
        ok = reap(child, in_time, note, spent, outcome, error) && released;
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
