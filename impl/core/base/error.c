#include "core/base/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

static void fill(cz_error *error, error_kind kind, uint64_t offset, const char *format, va_list arguments) {
    error->kind = kind;
    error->file = NULL;
    error->offset = offset;
    vsnprintf(error->message, sizeof error->message, format, arguments);
}

bool error_set(cz_error *error, error_kind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fill(error, kind, 0, format, arguments);
    va_end(arguments);
    return false;
}

bool error_damaged(cz_error *error, uint64_t offset, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fill(error, ERROR_DAMAGED, offset, format, arguments);
    va_end(arguments);
    return false;
}

bool error_system(cz_error *error, int errno_value, const char *what) {
    char storage[128];
    const char *cause = strerror_r(errno_value, storage, sizeof storage);
    return error_set(error, ERROR_SYSTEM, "%s%s%s", what ? what : "", what ? ": " : "", cause);
}

void error_append(cz_error *error, const char *format, ...) {
    const size_t used = strlen(error->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
}

void error_print(FILE *stream, const char *program, const cz_error *error) {
    char place[48] = "";
    if (error->kind == ERROR_DAMAGED) {
        snprintf(place, sizeof place, "offset %" PRIu64 ": ", error->offset);
    } else if (error->kind == ERROR_UNSUPPORTED) {
        snprintf(place, sizeof place, "unsupported: ");
    }
    fprintf(stream, "%s: %s%s%s%s\n", program, error->file ? error->file : "", error->file ? ": " : "", place,
            error->message);
}
