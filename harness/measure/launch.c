#include "harness/measure/launch.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

#include "harness/plan/shell.h"

// The exit statuses by which a shell tells how a command ended.
enum { SHELL_CANNOT_RUN = 126, SHELL_SIGNALLED = 128 };

static string_list take_environment(string_list *argv) {
    size_t end = 1;
    while (end < argv->count && *argv->items[end] != '-' && strchr(argv->items[end], '=')) {
        end++;
    }
    if (!text_equal(argv->items[0], "env") || end == argv->count || *argv->items[end] == '-') {
        return (string_list){0};
    }
    const string_list settings = {argv->items + 1, end - 1};
    *argv = (string_list){argv->items + end, argv->count - end};
    return settings;
}

launch launch_prepare(arena *owner, string_list argv, bool through_shell) {
    static const char *const wrapper[] = {"sh", "-c", "\"$@\"", "sh"};
    launch self = {.request = {.environment = take_environment(&argv), .stops_when_ready = through_shell}};
    self.is_wrapped = through_shell && !(shell_is_named(argv.items[0]) && shell_script_place(&argv));
    string_list words = {0};
    for (size_t index = 0; self.is_wrapped && index < COUNT_OF(wrapper); index++) {
        string_list_add(owner, &words, wrapper[index]);
    }
    string_list_add_all(owner, &words, &argv);
    if (through_shell) {
        const char **script = &words.items[shell_script_place(&words)];
        const int opening = (int)shell_opening_length(*script);
        *script = text_format(owner, "%.*skill -s STOP $$; %s", opening, *script, *script + opening);
    }
    self.request.argv = words.items;
    return self;
}

void launch_unwrap(const launch *self, process_outcome *outcome) {
    if (!self->is_wrapped || outcome->end != PROCESS_EXITED || outcome->code < SHELL_CANNOT_RUN) {
        return;
    }
    if (outcome->code > SHELL_SIGNALLED && outcome->code <= SHELL_SIGNALLED + SIGRTMAX) {
        outcome->end = PROCESS_SIGNALLED;
        outcome->code -= SHELL_SIGNALLED;
    } else if (outcome->code < SHELL_SIGNALLED && text_after(outcome->errors.text, "sh: ")) {
        outcome->end = PROCESS_NOT_STARTED;
        outcome->code = outcome->code == SHELL_CANNOT_RUN ? EACCES : ENOENT;
        outcome->errors = (process_stream){0};
    }
}
