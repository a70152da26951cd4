// A filter program that reads an input. No shell is involved.
#pragma once

#include <pthread.h>
#include <sys/types.h>

#include "core/base/input.h"

typedef struct {
    const char *program;
    pid_t process;
    input *from;
    input output;
    int messages; // its standard error
    // A regular file is the child's standard input itself. Anything else has been peeked at, so a thread
    // copies it.
    int feed;
    pthread_t feeder;
    bool feed_failed;
    cz_error feed_error;
} child;

// arguments[0] is looked up in PATH. On success, child_finish must follow.
bool child_start(child *self, const char *const *arguments, input *from, cz_error *error);
// Waits for the child and reports its failure. With `abandon` it is killed, and nothing is reported.
bool child_finish(child *self, bool abandon, cz_error *error);
