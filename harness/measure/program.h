// What a program's file tells about it.
#pragma once

#include "harness/support/files.h"

typedef struct {
    sha256 whole;
    sha256 code;          // of its machine code, which is the same wherever it was built; else as `whole`
    const char *compiler; // as the program names it; otherwise "unknown"
} program_facts;

// The digests are empty if the file cannot be read.
program_facts program_inspect(arena *owner, const char *path);
