// What the scripts that czgrep replaces take from the environment: the locale, and the grep to run.
#pragma once

#include "core/regex/syntax/parse.h"

// NULL if the variable is unset or empty.
const char *environment_value(const char *variable);
// Whether GNU grep would take the text for UTF-8.
bool locale_is_utf8(void);

// If the shell command is the system's grep, egrep or fgrep with plain options, puts those before the other
// arguments and returns true.
bool take_grep_command(const char *command, regex_syntax *syntax, int *count, char ***arguments,
                       arena *memory);
// Runs the script on PATH that has this program's name. Returns only if there is none that can be run.
void become_real_script(char **arguments);
