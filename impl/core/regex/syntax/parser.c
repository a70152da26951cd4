#include "core/regex/syntax/parser.h"

#include <stdarg.h>
#include <string.h>

#include "core/regex/unicode/unicode.h"
#include "core/regex/unicode/utf8.h"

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

bool parser_character(parser *state, uint32_t *character) {
    *character = (uint8_t)state->text[state->position];
    const uint32_t length = state->options->bytes ? 1 : decode_at(state, state->position, character);
    if (length == 0) {
        return parser_fail(state, state->position,
                           "byte 0x%02X is not valid UTF-8; --no-unicode searches for bytes", *character);
    }
    state->position += length;
    return true;
}

bool parser_fail(parser *state, size_t position, const char *format, ...) {
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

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
    return error_set(state->error, ERROR_USAGE, "pattern%s, position %zu: %s\n  %s%s%s\n  %*s^", number,
                     characters_before + 1, cause, cut, excerpt, offset < state->length ? "..." : "",
                     (int)(strlen(cut) + column), "");
}

char_set parser_dot(parser *state, bool without_newline) {
    const char_set all = char_set_universe(!state->options->bytes);
    return state->options->null_data && !without_newline
               ? char_set_union(&state->scratch, all, char_set_range(&state->scratch, '\n', '\n'))
               : all;
}

char_set parser_fold(parser *state, char_set set, bool negated) {
    if (state->flags.ignore_case) {
        set = unicode_close_over_case(&state->scratch, set, state->options->bytes);
    }
    return negated ? char_set_difference(&state->scratch, parser_dot(state, false), set) : set;
}

char_set parser_property(parser *state, char_set set, bool negated) {
    if (state->options->bytes) {
        set = char_set_intersection(&state->scratch, set, char_set_range(&state->scratch, 0, 0x7F));
    }
    return parser_fold(state, set, negated);
}

const regex_node *parser_class(parser *state, char_set set) {
    const char_set universe = char_set_universe(!state->options->bytes);
    if (state->options->null_data) {
        const char_set nul = char_set_range(&state->scratch, 0, 0);
        set = (char_set_has(set, '\n') ? char_set_union : char_set_difference)(&state->scratch, set, nul);
    }
    if (!char_set_within(set, universe)) {
        set = char_set_intersection(&state->scratch, set, universe);
    }
    const size_t number = set_table_find(&state->classes, set);
    if (number == state->classes.count) {
        arena *memory = &state->result->memory;
        set.ranges = arena_copy(memory, set.ranges, set.count, sizeof *set.ranges);
        set_table_add(&state->classes, set);
        node_list_add(&state->class_nodes, node_class(memory, set));
    }
    arena_free(&state->scratch);
    return state->class_nodes.items[number];
}

const regex_node *parser_literal(parser *state, uint32_t character) {
    const regex_node *uncached = NULL;
    const regex_node **node =
        character < 0x80 ? &state->ascii_literals[state->flags.ignore_case][character] : &uncached;
    if (!*node) {
        const char_range range = {character, character};
        *node = parser_class(state, parser_fold(state, (char_set){&range, 1}, false));
    }
    return *node;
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
