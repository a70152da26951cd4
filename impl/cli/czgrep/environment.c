#include "cli/czgrep/environment.h"

#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *environment_value(const char *variable) {
    const char *value = getenv(variable);
    return value && *value ? value : NULL;
}

static bool is_built_in(const char *locale) {
    return strcmp(locale, "C") == 0 || strcmp(locale, "POSIX") == 0;
}

static bool is_c_utf8(const char *locale) {
    return strcmp(locale, "C.UTF-8") == 0 || strcmp(locale, "C.utf8") == 0;
}

static const char *locale_for(const char *category) {
    const char *name = environment_value("LC_ALL");
    name = name ? name : environment_value(category);
    name = name ? name : environment_value("LANG");
    return name ? name : "C";
}

// If any category names a locale that is not installed, grep stays in the C locale. Loading a locale takes a
// tenth of a small search, so that is done only for the names that leave a doubt.
bool locale_is_utf8(void) {
    static const char *const categories[] = {
        "LC_CTYPE", "LC_COLLATE", "LC_MESSAGES", "LC_NUMERIC",   "LC_TIME",        "LC_MONETARY",
        "LC_PAPER", "LC_NAME",    "LC_ADDRESS",  "LC_TELEPHONE", "LC_MEASUREMENT", "LC_IDENTIFICATION"};
    const char *characters = locale_for("LC_CTYPE");
    if (is_built_in(characters)) {
        return false;
    }
    int mask = is_c_utf8(characters) ? 0 : LC_CTYPE_MASK;
    for (size_t index = 1; index < COUNT_OF(categories); index++) {
        const char *name = locale_for(categories[index]);
        mask = is_built_in(name) || is_c_utf8(name) || strcmp(name, characters) == 0 ? mask : LC_ALL_MASK;
    }
    if (!mask) {
        return true;
    }
    locale_t locale = newlocale(mask, "", (locale_t)0);
    if (!locale) {
        return false;
    }
    const bool utf8 = strcmp(nl_langinfo_l(CODESET, locale), "UTF-8") == 0;
    freelocale(locale);
    return utf8;
}

static bool is_system_grep(const char *program, regex_syntax *syntax) {
    program += strncmp(program, "/usr/bin/", 9) == 0 ? 9 : strncmp(program, "/bin/", 5) == 0 ? 5 : 0;
    *syntax = *program == 'e' ? SYNTAX_EXTENDED : *program == 'f' ? SYNTAX_FIXED : SYNTAX_BASIC;
    return strcmp(program + (*syntax != SYNTAX_BASIC), "grep") == 0;
}

bool take_grep_command(const char *command, regex_syntax *syntax, int *count, char ***arguments,
                       arena *memory) {
    const size_t length = strlen(command);
    char *rest = NULL;
    const char *program = strtok_r(arena_copy(memory, command, length + 1, 1), " \t", &rest);
    if (!program || strpbrk(command, "\"#$&'()*;<>?[\\`|~\n") || !is_system_grep(program, syntax)) {
        return false;
    }
    char **joined = arena_new(memory, length + (size_t)*count + 1, sizeof *joined);
    size_t used = 0;
    for (char *word = **arguments; word; word = strtok_r(NULL, " \t", &rest)) {
        joined[used++] = word;
    }
    memcpy(joined + used, *arguments + 1, (size_t)*count * sizeof *joined);
    *count += (int)used - 1;
    *arguments = joined;
    return true;
}

static bool is_script(const char *path) {
    const int file = access(path, X_OK) == 0 ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    char start[2];
    const bool found =
        file >= 0 && read(file, start, sizeof start) == sizeof start && memcmp(start, "#!", 2) == 0;
    if (file >= 0) {
        close(file);
    }
    return found;
}

void become_real_script(char **arguments) {
    // A script on PATH may itself start czgrep under this name. The search then goes on after that script.
    static const char resumed[] = "CZGREP_REST_OF_PATH";
    const char *name = program_invocation_short_name,
               *folders = getenv(resumed) ? getenv(resumed) : getenv("PATH");
    while (folders && *folders) {
        const size_t length = strcspn(folders, ":");
        char path[PATH_MAX];
        const int size =
            snprintf(path, sizeof path, "%.*s%s%s", (int)length, folders, length ? "/" : "", name);
        folders += length + (folders[length] == ':');
        if (size < PATH_MAX && is_script(path)) {
            arguments[0] = path;
            if (setenv(resumed, folders, 1) == 0) {
                execv(path, arguments);
            }
            arguments[0] = program_invocation_name;
        }
    }
}
