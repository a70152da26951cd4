#include "cli/arguments.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

bool argument_known(int option, char *const *arguments, cz_error *error) {
    if (option != '?' && option != ':') {
        return true;
    }
    const char letter[] = {'-', (char)optopt, '\0'}, *last = arguments[optind - 1];
    const char *name = optopt > 0 && optopt < 256 && strncmp(last, "--", 2) != 0 ? letter : last;
    return error_set(error, ERROR_USAGE, "%s '%s'; see '%s --help'",
                     option == ':' ? "a value must follow option" : "unknown or misused option", name,
                     program_invocation_short_name);
}

bool argument_count(const char *text, const char *what, uint32_t least, uint32_t most, uint32_t *count,
                    cz_error *error) {
    char *end;
    const uint64_t value = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || value < least || value > most) {
        return error_set(error, ERROR_USAGE, "%s must be a whole number from %u to %u, not '%s'", what, least,
                         most, text);
    }
    *count = (uint32_t)value;
    return true;
}

bool argument_size(const char *text, const char *what, uint32_t *size, cz_error *error) {
    static const char units[] = "KkMmGg";
    char *end;
    const uint64_t value = strtoull(text, &end, 10);
    const char *unit = *end ? strchr(units, *end) : NULL;
    const uint32_t shift = unit ? 10 * (1 + (uint32_t)(unit - units) / 2) : 0;
    if (*text < '0' || *text > '9' || end[unit != NULL] || value == 0 || value > UINT32_C(1) << 30 >> shift) {
        return error_set(error, ERROR_USAGE, "%s must be a size from 1 to 1G, such as 64K, not '%s'", what,
                         text);
    }
    *size = (uint32_t)(value << shift);
    return true;
}
