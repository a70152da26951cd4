// czpack's command line.
#pragma once

#include "search/packers.h"

typedef struct {
    const pack_format *format;
    pack_options options;
    const char *from, *to; // NULL is standard input or standard output
    char *made_name;       // owns `to` when that was derived from `from`
    bool unpack, dump, verbose, replace, quiet, help, version;
} command;

// The command borrows from `arguments`. Call command_free whatever the outcome.
bool command_parse(command *self, int count, char **arguments, cz_error *error);
void command_free(command *self);
const char *command_help(void);
