#include "harness/plan/shell.h"

#include <string.h>

bool shell_is_named(const char *word) {
    static const char *const shells[] = {"sh", "ash", "bash", "dash", "ksh", "mksh", "zsh"};
    const char *slash = strrchr(word, '/');
    return string_list_has(&(string_list){(const char **)shells, COUNT_OF(shells)}, slash ? slash + 1 : word);
}

// The script is the first word after the shell's options, if -c is among those.
static size_t script_after(const string_list *words, size_t shell) {
    bool has_script = false;
    size_t place = shell + 1;
    for (; place < words->count && strspn(words->items[place], "-+"); place++) {
        const char *option = words->items[place];
        if (option[1] != '-') {
            has_script |= strchr(option, 'c') != NULL;
            place += strpbrk(option, "oO") != NULL;
        }
    }
    return has_script && place < words->count ? place : 0;
}

size_t shell_script_place(const string_list *words) {
    size_t place = 0;
    for (size_t index = 0; !place && index < words->count; index++) {
        place = shell_is_named(words->items[index]) ? script_after(words, index) : 0;
    }
    return place;
}

static char innermost(const shell_reader *self) {
    return (char)(self->depth ? self->open[self->depth - 1] : '\0');
}

static void enter(shell_reader *self, char opening) {
    if (self->depth < MOST_SHELL_NESTING) {
        self->open[self->depth++] = opening;
    }
}

size_t shell_read(shell_reader *self, const char *text) {
    const char inside = innermost(self), next = *text;
    const bool starts_word = !self->previous || strchr(" \t\n;&|(", self->previous);
    self->previous = next;
    if (inside == '\'' || inside == '#') {
        self->depth -= next == (inside == '#' ? '\n' : '\'');
    } else if (next == '\\' && text[1]) {
        return 2;
    } else if (text_after(text, "$(")) {
        enter(self, '(');
        return 2;
    } else if (next == (inside == '(' ? ')' : inside)) {
        self->depth--;
    } else if (next == '`' || (inside != '"' && (strchr("\"'(", next) || (next == '#' && starts_word)))) {
        enter(self, next);
    }
    return 1;
}

const char *shell_reference(arena *owner, const shell_reader *self, const char *variable) {
    const char inside = innermost(self);
    return inside == '"'    ? text_format(owner, "${%s}", variable)
           : inside == '\'' ? text_format(owner, "'\"${%s}\"'", variable)
                            : text_format(owner, "\"${%s}\"", variable);
}

static const char taking[] = "=$1; shift; ";

const char *shell_take_argument(arena *owner, const char *variable) {
    return text_format(owner, "%s%s", variable, taking);
}

size_t shell_opening_length(const char *script) {
    const char *rest = script;
    while (text_after(rest, "czbench_") && text_after(rest + strcspn(rest, "="), taking)) {
        rest += strcspn(rest, "=") + strlen(taking);
    }
    return (size_t)(rest - script);
}
