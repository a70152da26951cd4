// czgrep's command line.
#pragma once

#include "cli/czgrep/script.h"

typedef struct {
    grep_options grep;
    script stands_for;           // by the program's name
    buffer patterns;             // each with an LF after it
    const char *cr_pattern_file; // one whose lines end in CR alone, or NULL
    bool no_messages, explain, help, version;
    arena memory;
} command;

// The command borrows from `arguments`, which it reorders. Call command_free whatever the outcome.
bool command_parse(command *self, int count, char **arguments, cz_error *error);
void command_free(command *self);
const char *command_help(void);
