#include "core/base/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool system_numbers(const char *path, const char *label, uint64_t *numbers, size_t count) {
    FILE *file = fopen(path, "re");
    // With a buffer of its own, the stream asks the kernel for nothing but the text.
    char line[256], room[BUFSIZ];
    if (file) {
        setvbuf(file, room, _IOFBF, sizeof room);
    }
    bool found = false;
    while (file && !found && fgets(line, sizeof line, file)) {
        found = strncmp(line, label, strlen(label)) == 0;
    }
    char *rest = line + strlen(label);
    for (size_t index = 0; found && index < count; index++) {
        const char *start = rest;
        numbers[index] = strtoull(start, &rest, 10);
        found = rest != start;
    }
    if (file) {
        fclose(file);
    }
    return found;
}
