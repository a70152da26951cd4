#include "core/format/archive/printable.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/base/utf8.h"

static bool is_printable(uint32_t character) {
    return character >= ' ' && (character < 0x7F || character >= 0xA0) &&
           (character < 0x2028 || character > 0x202E) && (character < 0x2066 || character > 0x2069);
}

char *printable_copy(const char *text) {
    const size_t length = strlen(text);
    char *copy = memory_new(4 * length + 1, 1), *to = copy;
    for (size_t at = 0; at < length;) {
        uint32_t character = 0;
        const size_t size = utf8_decode((const uint8_t *)text + at, length - at, &character);
        if (size && is_printable(character)) {
            to = mempcpy(to, text + at, size);
            at += size;
        } else {
            to += sprintf(to, "\\x%02X", (uint8_t)text[at++]);
        }
    }
    return copy;
}
