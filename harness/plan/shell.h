// Command templates that run a shell. A value reaches its script as a variable, and so is never read as code.
#pragma once

#include "harness/support/text.h"

bool shell_is_named(const char *word);
// The place of the script in a command such as `env A=1 bash -ec SCRIPT`; 0 if it has none.
size_t shell_script_place(const string_list *words);

enum { MOST_SHELL_NESTING = 32 };

// Follows the quoting of a script. Start from zeros.
typedef struct {
    char open[MOST_SHELL_NESTING]; // quotes, parentheses and comments, the innermost last
    size_t depth;
    char previous;
} shell_reader;

// Reads what begins at `text`, which is not empty, and returns its length: 1, or 2 for an escape or "$(".
size_t shell_read(shell_reader *self, const char *text);
// What gives the variable's value as it is, in one word, at the place that has been reached.
const char *shell_reference(arena *owner, const shell_reader *self, const char *variable);
// What moves the script's first argument into the variable. A script opens with one of these for each value.
const char *shell_take_argument(arena *owner, const char *variable);
size_t shell_opening_length(const char *script);
