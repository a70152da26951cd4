#include "core/regex/syntax/parser.h"

#include <stdarg.h>
#include <string.h>

#include "core/base/utf8.h"

// The bytes of a long pattern that an error shows on either side of its position.
enum { EXCERPT_REACH = 48 };

bool parser_accept(parser *state, const char *token) {
    const bool found = parser_at(state, token);
    state->position += found ? strlen(token) : 0;
    return found;
}

bool parser_take_until(parser *state, const char *terminator, regex_source *taken) {
    const char *start = state->text + state->position;
    const char *end = memmem(start, state->length - state->position, terminator, strlen(terminator));
    if (!end) {
        return false;
    }
    *taken = (regex_source){start, (size_t)(end - start)};
    state->position += taken->length + strlen(terminator);
    return true;
}

size_t parser_number(parser *state, uint32_t base, size_t most, uint32_t *value) {
    uint64_t total = 0;
    size_t count = 0;
    for (; count < most; count++, state->position++) {
        const int32_t byte = parser_peek(state, 0);
        const uint32_t digit = parser_is_digit(byte)    ? (uint32_t)(byte - '0')
                               : parser_is_letter(byte) ? (uint32_t)((byte | 0x20) - 'a' + 10)
                                                        : base;
        if (digit >= base) {
            break;
        }
        total = total * base + digit > INT32_MAX ? INT32_MAX : total * base + digit;
    }
    *value = (uint32_t)total;
    return count;
}

static uint32_t decode_at(const parser *state, size_t position, uint32_t *character) {
    return utf8_decode((const uint8_t *)state->text + position, state->length - position, character);
}

bool parser_fail_at_invalid_byte(parser *state) {
    return parser_fail(state, state->position,
                       "byte 0x%02X is not valid UTF-8; --no-unicode searches for bytes",
                       (uint8_t)state->text[state->position]);
}

bool parser_character(parser *state, uint32_t *character) {
    *character = (uint8_t)state->text[state->position];
    const uint32_t length = state->options->bytes ? 1 : decode_at(state, state->position, character);
    if (length > 1 && state->flags.bytes) {
        return parser_fail(state, state->position, "this character is not one byte, as (?-u) requires here");
    }
    if (length == 0) {
        return parser_fail_at_invalid_byte(state);
    }
    state->position += length;
    return true;
}

static void describe(const parser *state, size_t position, cz_error *error, const char *format,
                     va_list arguments) {
    char cause[256];
    vsnprintf(cause, sizeof cause, format, arguments);

    char excerpt[2 * (EXCERPT_REACH + UTF8_MAX_LENGTH)] = "";
    size_t used = 0, characters_before = 0, offset = 0;
    uint32_t column = 0;
    while (offset < state->length && offset < position + EXCERPT_REACH) {
        uint32_t character = 0;
        const uint32_t length = decode_at(state, offset, &character);
        const bool printable = character >= ' ' && (character < 0x7F || character >= 0xA0);
        if (offset + EXCERPT_REACH >= position) {
            memcpy(excerpt + used, printable ? state->text + offset : "?", printable ? length : 1);
            used += printable ? length : 1;
            column += offset >= position ? 0 : printable ? unicode_width(character) : 1;
        }
        characters_before += offset < position;
        offset += length ? length : 1;
    }
    char number[24] = "";
    if (state->number) {
        snprintf(number, sizeof number, " %zu", state->number);
    }
    const char *cut = position > EXCERPT_REACH ? "..." : "";
    error_set(error, ERROR_USAGE, "pattern%s, position %zu: %s\n  %s%s%s\n  %*s^", number,
              characters_before + 1, cause, cut, excerpt, offset < state->length ? "..." : "",
              (int)(strlen(cut) + column), "");
}

bool parser_fail(parser *state, size_t position, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    describe(state, position, state->error, format, arguments);
    va_end(arguments);
    return false;
}

void parser_warn(parser *state, size_t position, const char *format, ...) {
    if (state->result->warning) {
        return;
    }
    cz_error warning;
    va_list arguments;
    va_start(arguments, format);
    describe(state, position, &warning, format, arguments);
    va_end(arguments);
    state->result->warning =
        arena_copy(&state->result->memory, warning.message, strlen(warning.message) + 1, 1);
}

const regex_node *parser_line_end(const parser *state) {
    return node_assertion(state->options->raw_lines ? ASSERT_LINE_END : ASSERT_LINE_END_OR_CRLF);
}

uint32_t parser_find_group(const parser *state, regex_source name) {
    for (size_t index = 0; name.length && index < state->group_count; index++) {
        const regex_source other = state->groups[index].name;
        if (other.length == name.length && memcmp(other.text, name.text, name.length) == 0) {
            return (uint32_t)index + 1;
        }
    }
    return 0;
}
