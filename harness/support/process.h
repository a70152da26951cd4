// Runs one child process without a shell, and accounts for it.
#pragma once

#include "harness/support/text.h"

typedef struct {
    const char *const *argv;        // the program, looked up in PATH; or NULL, and then
    int (*function)(void *context); // this runs in the child and returns its exit status
    void *context;
    string_list environment;  // further variables, as NAME=VALUE
    bool stops_when_ready;    // the child stops itself with SIGSTOP, and is accounted for from then on
    const char *directory;    // the child's working directory; NULL inherits
    FILE *output;             // receives standard output; NULL captures it
    uint32_t timeout_seconds; // 0 is no limit
} process_request;

typedef enum { PROCESS_EXITED, PROCESS_SIGNALLED, PROCESS_TIMED_OUT, PROCESS_NOT_STARTED } process_end;

typedef struct {
    char text[4096]; // the beginning, ended by NUL
    uint64_t bytes;  // the whole length
} process_stream;

typedef struct {
    uint64_t wall_ns, user_ns, system_ns;
    uint64_t peak_bytes;   // the largest resident set of the child, or of a child that it waited for
    uint64_t instructions; // 0 unless they were counted
    uint64_t page_faults;
    uint64_t system_calls; // 0 unless they were counted
    uint64_t waiting_ns;   // how long its first thread was ready and had no CPU; 0 if the kernel does not say
} process_cost;

typedef struct {
    process_end end;
    int code; // the exit status, the signal, or the errno of a failed start
    process_stream output, errors;
    process_cost cost;
} process_outcome;

// Fails only when no child can be made. Whatever happens to the child is an outcome.
bool process_run(const process_request *request, process_outcome *outcome, cz_error *error);
// Runs `argv`, and fails unless it exits with status 0.
bool process_check(arena *owner, const process_request *request, cz_error *error);
// The start of the child's standard error, in one line.
const char *process_complaint(arena *owner, const process_outcome *outcome);
// How the child ended, and its complaint.
const char *process_describe(arena *owner, const process_outcome *outcome);

uint64_t monotonic_ns(void);

// Zeroed memory that a later child shares with its parent; NULL on failure.
void *shared_new(size_t size, cz_error *error);
void shared_free(void *memory, size_t size);
