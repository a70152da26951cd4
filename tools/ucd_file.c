#include "tools/ucd_file.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void ucd_fail(const char *subject, const char *cause) {
    fprintf(stderr, "%s: %s: %s\n", program_invocation_short_name, subject, cause);
    exit(1);
}

ucd_file ucd_open(const char *directory, const char *name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    FILE *stream = fopen(path, "re");
    if (!stream) {
        ucd_fail(path, strerror(errno));
    }
    return (ucd_file){.stream = stream};
}

static char *trim(char *text) {
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && (text[length - 1] == ' ' || text[length - 1] == '\t')) {
        text[--length] = '\0';
    }
    return text;
}

// The heading is like "# Scripts-15.0.0.txt".
static void note_version(ucd_file *file) {
    const char *dash = strchr(file->line, '-'), *suffix = strstr(file->line, ".txt");
    if (!file->version[0] && dash && suffix && dash < suffix) {
        snprintf(file->version, sizeof file->version, "%.*s", (int)(suffix - dash - 1), dash + 1);
    }
}

bool ucd_next(ucd_file *file) {
    while (getline(&file->line, &file->capacity, file->stream) >= 0) {
        note_version(file);
        file->line[strcspn(file->line, "#\r\n")] = '\0';
        file->field_count = 0;
        for (char *rest = file->line; rest && file->field_count < UCD_MAX_FIELDS;) {
            file->fields[file->field_count++] = trim(strsep(&rest, ";"));
        }
        if (file->field_count >= 2) {
            return true;
        }
    }
    if (ferror(file->stream)) {
        ucd_fail("cannot read the database", strerror(errno));
    }
    fclose(file->stream);
    free(file->line);
    return false;
}

char_range ucd_range(const char *field) {
    char *rest;
    const uint64_t first = strtoull(field, &rest, 16);
    const uint64_t last = strncmp(rest, "..", 2) == 0 ? strtoull(rest + 2, &rest, 16) : first;
    if (rest == field || *rest || first > last || last > 0x10FFFF) {
        ucd_fail(field, "not a range of code points");
    }
    return (char_range){(uint32_t)first, (uint32_t)last};
}
