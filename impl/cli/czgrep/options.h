// czgrep's command line.
#pragma once

#include "search/printer.h"
#include "search/search.h"

typedef struct {
    search_options search;
    print_options print;
    regex_source *patterns;
    size_t pattern_count;
    const char *const *files;
    size_t file_count;
    bool count, quiet, list, explain, help, version;
} command;

// The command borrows from `arguments`, which it reorders. Call command_free whatever the outcome.
bool command_parse(command *self, int count, char **arguments, cz_error *error);
void command_free(command *self);
const char *command_help(void);
