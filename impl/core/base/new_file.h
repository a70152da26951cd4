// A file that gets its name only when it is complete.
//
// It is written without any name where the file system allows, so that even SIGKILL leaves nothing behind,
// and otherwise under a temporary name beside the final one. A device or a FIFO is written directly.
#pragma once

#include <sys/types.h>

#include "core/base/error.h"

typedef struct {
    int descriptor;
    const char *path;
    char *temporary; // its name so far, if it has one
    bool replace, direct;
} new_file;

// Without `replace`, a regular file at `path` is an error, now and at the end. On success, one of the other
// two calls must follow.
bool new_file_open(new_file *self, const char *path, mode_t mode, bool replace, cz_error *error);
bool new_file_finish(new_file *self, cz_error *error);
void new_file_abandon(new_file *self);
