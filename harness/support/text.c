#include "harness/support/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

void *list_grow(arena *owner, void *items, size_t count, size_t size) {
    const bool full = (count & (count + 1)) == 0;
    if (items && !full) {
        return items;
    }
    void *larger = arena_new(owner, 2 * (count + 1), size);
    return items ? memcpy(larger, items, count * size) : larger;
}

void string_list_add(arena *owner, string_list *list, const char *text) {
    *APPEND(owner, list->items, list->count) = text;
}

void string_list_add_all(arena *owner, string_list *list, const string_list *more) {
    for (size_t index = 0; index < more->count; index++) {
        string_list_add(owner, list, more->items[index]);
    }
}

void string_list_add_once(arena *owner, string_list *list, const char *text) {
    if (!string_list_has(list, text)) {
        string_list_add(owner, list, text);
    }
}

size_t string_list_find(const string_list *list, const char *text) {
    size_t index = 0;
    while (index < list->count && !text_equal(list->items[index], text)) {
        index++;
    }
    return index;
}

bool string_list_has(const string_list *list, const char *text) {
    return string_list_find(list, text) < list->count;
}

const char *string_list_join(arena *owner, const string_list *list, const char *separator) {
    const char *joined = "";
    for (size_t index = 0; index < list->count; index++) {
        joined = text_format(owner, "%s%s%s", joined, index ? separator : "", list->items[index]);
    }
    return joined;
}

char *text_format(arena *owner, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    const size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = arena_new(owner, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

bool text_equal(const char *left, const char *right) {
    return strcmp(left, right) == 0;
}

const char *text_after(const char *text, const char *prefix) {
    const size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

// The length of the printable UTF-8 character at `bytes`, or 0.
static size_t printable_length(const uint8_t *bytes) {
    const uint8_t lead = bytes[0];
    if (lead < 0xC2 || lead > 0xF4) {
        return lead >= ' ' && lead < 0x7F ? 1 : 0;
    }
    const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    const uint8_t lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const uint8_t highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (bytes[1] < lowest || bytes[1] > highest) {
        return 0;
    }
    for (size_t index = 2; index < length; index++) {
        if ((bytes[index] & 0xC0) != 0x80) {
            return 0;
        }
    }
    return length;
}

const char *text_first_line(arena *owner, const char *text) {
    char *line = text_format(owner, "%.*s", (int)strcspn(text, "\r\n"), text);
    for (char *next = line; *next;) {
        const size_t length = printable_length((const uint8_t *)next);
        if (length) {
            next += length;
        } else {
            *next++ = '?';
        }
    }
    return line;
}

bool text_is_name(const char *text) {
    for (const char *next = text; *next; next++) {
        if (!isalnum((uint8_t)*next) && (next == text || !strchr("._-", *next))) {
            return false;
        }
    }
    return *text != '\0';
}

// Returns what follows the digits, or NULL when there are none or too many.
static const char *read_digits(const char *text, uint64_t *number) {
    const char *next = text;
    for (*number = 0; isdigit((uint8_t)*next); next++) {
        if (__builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, *next - '0', number)) {
            return NULL;
        }
    }
    return next == text ? NULL : next;
}

bool text_to_number(const char *text, uint64_t *number) {
    const char *rest = read_digits(text, number);
    return rest && !*rest;
}

// The bytes in a unit such as M, MB or MiB; 0 if it is none.
static uint64_t unit_size(const char *unit) {
    static const char prefixes[] = "kmgt";
    const char *prefix = *unit ? strchr(prefixes, tolower((uint8_t)*unit)) : NULL;
    const char *rest = prefix ? unit + 1 : unit;
    const bool binary = prefix && (strcasecmp(rest, "iB") == 0 || strcasecmp(rest, "i") == 0);
    uint64_t size = binary || !*rest || strcasecmp(rest, "B") == 0;
    for (const char *step = prefixes; prefix && step <= prefix; step++) {
        size *= binary ? 1024 : 1000;
    }
    return size;
}

bool text_to_size(const char *text, uint64_t *bytes) {
    const char *point = read_digits(text, bytes), *unit = point;
    uint64_t fraction = 0;
    if (point && *point == '.') {
        unit = read_digits(point + 1, &fraction);
    }
    const uint64_t scale = unit ? unit_size(unit) : 0;
    if (!scale) {
        return false;
    }
    double part = (double)fraction * (double)scale;
    for (const char *digit = point + 1; digit < unit; digit++) {
        part /= 10;
    }
    return !__builtin_mul_overflow(*bytes, scale, bytes) &&
           !__builtin_add_overflow(*bytes, (uint64_t)part, bytes) && *bytes > 0;
}

bool text_is_utf8(const char *text) {
    const uint8_t *next = (const uint8_t *)text;
    for (size_t length; *next && (length = *next < 0x80 ? 1 : printable_length(next)) > 0;) {
        next += length;
    }
    return !*next;
}

const char *text_counted(arena *owner, uint64_t count, const char *noun) {
    return text_format(owner, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}
