// czbench's commands. `argv` begins with the command's name.
#pragma once

#include "harness/support/workspace.h"

// The exit statuses. With the last, `error` is filled in.
typedef enum { VERDICT_GOOD, VERDICT_FAILED, VERDICT_ERROR } verdict;

verdict command_run(workspace *space, int argc, char **argv, cz_error *error);
verdict command_report(workspace *space, int argc, char **argv, cz_error *error);
verdict command_compare(workspace *space, int argc, char **argv, cz_error *error);
verdict command_history(workspace *space, int argc, char **argv, cz_error *error);
verdict command_merge(workspace *space, int argc, char **argv, cz_error *error);
verdict command_ab(workspace *space, int argc, char **argv, cz_error *error);
verdict command_paper(workspace *space, int argc, char **argv, cz_error *error);
verdict command_list(workspace *space, int argc, char **argv, cz_error *error);
verdict command_decode(workspace *space, int argc, char **argv, cz_error *error);
verdict command_encode(workspace *space, int argc, char **argv, cz_error *error);
verdict command_record(workspace *space, int argc, char **argv, cz_error *error);
verdict command_hunt(workspace *space, int argc, char **argv, cz_error *error);
