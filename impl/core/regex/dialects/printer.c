#include "core/regex/dialects/printer.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

void print_text(printer *out, const char *text) {
    const size_t length = strlen(text);
    out->text = memory_grow(out->text, &out->capacity, out->length + length + 1, 1);
    memcpy(out->text + out->length, text, length + 1);
    out->length += length;
}

void print_format(printer *out, const char *format, ...) {
    char text[64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    print_text(out, text);
}

static void print_character(printer *out, uint32_t character) {
    const uint32_t lower = character | 0x20;
    if ((character >= '0' && character <= '9') || (lower >= 'a' && lower <= 'z')) {
        print_text(out, (const char[]){(char)character, '\0'});
    } else {
        print_format(out, character <= 0xFF ? "\\x%02" PRIx32 : "\\x{%" PRIx32 "}", character);
    }
}

void print_char_set(printer *out, char_set set) {
    if (set.count == 0) {
        print_text(out, "[^\\s\\S]");
        return;
    }
    const bool single = set.count == 1 && set.ranges[0].first == set.ranges[0].last;
    print_text(out, single ? "" : "[");
    for (size_t index = 0; index < set.count; index++) {
        print_character(out, set.ranges[index].first);
        if (set.ranges[index].last > set.ranges[index].first) {
            print_text(out, "-");
            print_character(out, set.ranges[index].last);
        }
    }
    print_text(out, single ? "" : "]");
}

void print_byte_set(printer *out, const byte_set *set) {
    char_range ranges[128];
    size_t count = 0;
    for (uint32_t word = 0; word < 4; word++) {
        for (uint64_t bits = set->words[word]; bits; bits &= bits - 1) {
            const uint32_t byte = 64 * word + (uint32_t)__builtin_ctzll(bits);
            if (count && ranges[count - 1].last + 1 == byte) {
                ranges[count - 1].last = byte;
            } else {
                ranges[count++] = (char_range){byte, byte};
            }
        }
    }
    print_char_set(out, (char_set){ranges, count});
}

void print_level(printer *out, utf8_level level) {
    for (size_t index = 0; index < level.count; index++) {
        const utf8_branch *branch = &level.branches[index];
        print_text(out, index ? "|" : "");
        print_byte_set(out, &branch->bytes);
        print_text(out, branch->next.count > 1 ? "(?:" : "");
        print_level(out, branch->next);
        print_text(out, branch->next.count > 1 ? ")" : "");
    }
}

void print_quantifier(printer *out, const regex_node *repeat) {
    if (repeat->max != REPEAT_UNBOUNDED) {
        print_format(out, repeat->min == repeat->max ? "{%" PRIu32 : "{%" PRIu32 ",", repeat->min);
        if (repeat->min != repeat->max) {
            print_format(out, "%" PRIu32, repeat->max);
        }
        print_text(out, "}");
    } else if (repeat->min > 1) {
        print_format(out, "{%" PRIu32 ",}", repeat->min);
    } else {
        print_text(out, repeat->min ? "+" : "*");
    }
    print_text(out, repeat->lazy ? "?" : "");
}
