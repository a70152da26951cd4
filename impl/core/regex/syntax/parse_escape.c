// What follows a backslash.
#include <string.h>

#include "core/base/utf8.h"
#include "core/regex/syntax/parser.h"

typedef enum { ESCAPE_READ, ESCAPE_UNKNOWN, ESCAPE_FAILED } escape_outcome;

static bool is_perl(const parser *state) {
    return state->options->syntax == SYNTAX_PERL;
}

static escape_outcome outcome_of(bool read) {
    return read ? ESCAPE_READ : ESCAPE_FAILED;
}

// After \x, \u, \U, \o or \0: `least` to `most` digits, or any number of them in braces.
static bool read_code(parser *state, size_t start, uint32_t base, size_t least, size_t most,
                      uint32_t *character) {
    const char letter = state->text[start + 1];
    const bool braced = parser_is_letter(letter) && parser_accept(state, letter == 'N' ? "{U+" : "{");
    const size_t digits = parser_number(state, base, braced ? SIZE_MAX : most, character);
    if (braced ? digits == 0 || !parser_accept(state, "}") : digits < least) {
        const char *forms = letter == 'x'   ? "\\xHH or \\x{H...}"
                            : letter == 'u' ? "\\uHHHH or \\u{H...}"
                            : letter == 'U' ? "\\UHHHHHHHH or \\U{H...}"
                            : letter == 'N' ? "\\N{U+H...}"
                                            : "\\o{O...}";
        return parser_fail(state, start, "malformed character code; write %s", forms);
    }
    if (*character > LAST_CODE_POINT) {
        return parser_fail(state, start, "the last code point is 10FFFF");
    }
    if (state->flags.bytes && *character > (strchr("uUN", letter) ? 0x7F : 0xFF)) {
        return parser_fail(state, start, "this character is not one byte, as %s requires",
                           state->options->bytes ? "--no-unicode" : "(?-u)");
    }
    return true;
}

static bool read_control(parser *state, size_t start, uint32_t *character) {
    const int32_t byte = parser_peek(state, 0);
    if (byte < ' ' || byte > '~') {
        return parser_fail(state, start, "\\c needs a printable ASCII character after it");
    }
    state->position++;
    *character = (uint32_t)(parser_is_letter(byte) ? byte & ~0x20 : byte) ^ 0x40;
    return true;
}

static bool read_property(parser *state, size_t start, bool negated, char_set *set) {
    regex_source name = {state->text + state->position, 1};
    if (parser_is_letter(parser_peek(state, 0))) {
        state->position++;
    } else if (!parser_accept(state, "{") || !parser_take_until(state, "}", &name)) {
        return parser_fail(state, start, "malformed property; write \\p{NAME}");
    }
    bool complemented;
    if (!unicode_property(name.text, name.length, parser_flavor(state), set, &complemented)) {
        return parser_fail(state, start, "unknown Unicode property");
    }
    *set = parser_property(state, *set, negated != complemented, false);
    return true;
}

// \w and its kin. A capital letter is the complement.
static bool read_shorthand(parser *state, int32_t letter, char_set *set) {
    const int32_t lower = letter | 0x20;
    const bool basic = !parser_has_perl_forms(state);
    if (lower == 'w') {
        *set = unicode_word(parser_flavor(state));
    } else if (lower == 's') {
        *set = unicode_space(parser_flavor(state));
    } else if (lower == 'd' && !basic) {
        *set = unicode_digit();
    } else if (lower == 'h' && !basic) {
        *set = unicode_blank();
    } else if (lower == 'v' && is_perl(state)) {
        *set = char_set_difference(&state->scratch, unicode_space(parser_flavor(state)), unicode_blank());
    } else {
        return false;
    }
    *set = parser_property(state, *set, letter != lower, state->flags.ascii && strchr("wsd", lower));
    return true;
}

// After \U. A path such as C:\Users has no code.
static bool at_long_code(parser *state) {
    const size_t start = state->position;
    const bool braced = parser_accept(state, "{");
    const size_t digits = parser_number(state, 16, 8, &(uint32_t){0});
    const bool found = braced ? digits > 0 && parser_at(state, "}") : digits == 8;
    state->position = start;
    return found;
}

// The escapes that mean the same inside and outside brackets. ESCAPE_UNKNOWN leaves the position alone.
static escape_outcome read_item(parser *state, class_item *item) {
    static const char control_letters[] = "aefnrtv", controls[] = "\a\033\f\n\r\t\v";
    const size_t start = state->position;
    const int32_t letter = parser_peek(state, 1);
    *item = (class_item){0};
    if (letter == END_OF_PATTERN) {
        return outcome_of(parser_fail(state, start, "trailing backslash"));
    }
    if (!parser_is_letter(letter) && !parser_is_digit(letter)) {
        state->position++;
        return outcome_of(parser_character(state, &item->character));
    }
    state->position += 2;
    if (parser_is_letter(letter) && read_shorthand(state, letter, &item->set)) {
        item->is_class = true;
        return ESCAPE_READ;
    }
    if (parser_has_perl_forms(state)) {
        const char *control = strchr(control_letters, letter);
        if (control) {
            item->character = (uint8_t)controls[control - control_letters];
            return ESCAPE_READ;
        }
        if (letter == 'p' || letter == 'P') {
            item->is_class = true;
            return outcome_of(read_property(state, start, letter == 'P', &item->set));
        }
        if (letter == 'x' || letter == 'u') {
            const bool wide = letter == 'u';
            return outcome_of(read_code(state, start, 16, wide ? 4 : 1, wide ? 4 : 2, &item->character));
        }
        if ((letter == 'U' && at_long_code(state)) || (letter == 'N' && parser_at(state, "{U+"))) {
            return outcome_of(read_code(state, start, 16, 8, 8, &item->character));
        }
    }
    if (is_perl(state) && letter == 'c') {
        return outcome_of(read_control(state, start, &item->character));
    }
    if (is_perl(state) && (letter == 'o' || (letter >= '0' && letter <= '7'))) {
        state->position -= letter != 'o';
        return outcome_of(read_code(state, start, 8, 1, letter == 'o' ? 0 : 3, &item->character));
    }
    state->position = start;
    if (is_perl(state)) {
        return outcome_of(parser_fail(state, start, "unsupported escape \\%c", letter));
    }
    return ESCAPE_UNKNOWN;
}

bool parse_bracket_escape(parser *state, class_item *item) {
    if (is_perl(state) && parser_accept(state, "\\b")) {
        *item = (class_item){.character = '\b'};
        return true;
    }
    const escape_outcome outcome = read_item(state, item);
    if (outcome == ESCAPE_UNKNOWN) {
        // As in POSIX, the backslash is a member.
        const int32_t letter = parser_peek(state, 1);
        parser_warn(state, state->position, "within these brackets \\%c is a backslash and a plain %c",
                    letter, letter);
        item->character = '\\';
        state->position++;
    }
    return outcome != ESCAPE_FAILED;
}

static const regex_node *backreference(parser *state, size_t start, size_t group) {
    if (group == 0 || group > state->group_count || !state->groups[group - 1].closed) {
        parser_fail(state, start, "back-reference to a group that does not end before it");
        return NULL;
    }
    state->result->regular = false;
    const regex_node model = {.kind = NODE_BACKREFERENCE,
                              .group = state->earlier_groups + (uint32_t)group,
                              .ignore_case = state->flags.ignore_case};
    return node_new(&state->result->memory, model, NULL);
}

const regex_node *parse_reference(parser *state, size_t start, const char *terminator) {
    const bool relative = parser_accept(state, "-");
    uint32_t number;
    regex_source name;
    if (parser_number(state, 10, SIZE_MAX, &number)) {
        if (parser_accept(state, terminator)) {
            return backreference(state, start, relative ? state->group_count + 1 - number : number);
        }
    } else if (!relative && *terminator && parser_take_until(state, terminator, &name)) {
        return backreference(state, start, parser_find_group(state, name));
    }
    parser_fail(state, start, "malformed back-reference");
    return NULL;
}

// The group that the digits after the backslash name; 0, without moving, when they are something else.
static uint32_t read_group_number(parser *state) {
    const size_t start = state->position++;
    uint32_t number = 0;
    if (parser_peek(state, 0) != '0') {
        parser_number(state, 10, is_perl(state) ? SIZE_MAX : 1, &number);
    }
    // To Perl, \12 is an octal code unless there are that many groups.
    if (number == 0 || (number > 9 && number > state->group_count)) {
        state->position = start;
        return 0;
    }
    return number;
}

// After \b or \B: a name in braces, where there is one.
static bool read_boundary_name(parser *state, size_t start, assertion_kind *assertion) {
    static const struct {
        char name[16];
        assertion_kind assertion;
    } boundaries[] = {{"{start}", ASSERT_WORD_START},
                      {"{end}", ASSERT_WORD_END},
                      {"{start-half}", ASSERT_NO_WORD_BEFORE},
                      {"{end-half}", ASSERT_NO_WORD_AFTER}};
    size_t length = 1;
    while (parser_is_letter(parser_peek(state, length)) || parser_peek(state, length) == '-') {
        length++;
    }
    if (!parser_at(state, "{") || length == 1 || parser_peek(state, length) != '}') {
        return true;
    }
    const bool known = parser_has_perl_forms(state) && !state->options->gnu;
    for (size_t index = 0; known && *assertion == ASSERT_WORD_BOUNDARY && index < COUNT_OF(boundaries);
         index++) {
        if (parser_accept(state, boundaries[index].name)) {
            *assertion = boundaries[index].assertion;
            return true;
        }
    }
    if (known && is_perl(state)) {
        return parser_fail(state, start,
                           "unsupported kind of boundary; there are \\b{start}, \\b{end}, "
                           "\\b{start-half} and \\b{end-half}");
    }
    parser_warn(state, start, "the braces after \\%c are plain text here, and name no kind of boundary",
                state->text[start + 1]);
    return true;
}

// At one of \b, \B, \< and \>.
static const regex_node *parse_word_assertion(parser *state) {
    const size_t start = state->position;
    const int32_t letter = parser_peek(state, 1);
    assertion_kind assertion = letter == 'b'   ? ASSERT_WORD_BOUNDARY
                               : letter == 'B' ? ASSERT_NOT_WORD_BOUNDARY
                               : letter == '<' ? ASSERT_WORD_START
                                               : ASSERT_WORD_END;
    state->position += 2;
    return !parser_is_letter(letter) || read_boundary_name(state, start, &assertion)
               ? parser_word_assertion(state, start, assertion)
               : NULL;
}

// The node for a backslash and `letter` if that is an end of the line, or else NULL.
static const regex_node *anchor_for(const parser *state, int32_t letter) {
    const bool gnu = !is_perl(state), perl = parser_has_perl_forms(state);
    if ((gnu && letter == '`') || (perl && letter == 'A')) {
        return node_assertion(ASSERT_LINE_START);
    }
    if ((gnu && letter == '\'') || (perl && letter == 'Z')) {
        return parser_line_end(state);
    }
    return perl && letter == 'z' ? node_assertion(ASSERT_LINE_END) : NULL;
}

// Perl's \R: CRLF, or else one vertical space.
static const regex_node *line_break(parser *state) {
    arena *memory = &state->result->memory;
    const regex_node *crlf =
        node_pair(memory, NODE_SEQUENCE, parser_literal(state, '\r'), parser_literal(state, '\n'));
    char_set vertical;
    read_shorthand(state, 'v', &vertical);
    const regex_node *one = parser_class(state, vertical);
    // Only under -z can a line hold LF.
    state->result->regular &= !state->options->null_data;
    return !state->options->null_data ? one
                                      : node_new(memory, (regex_node){.kind = NODE_GROUP, .atomic = true},
                                                 node_pair(memory, NODE_ALTERNATION, crlf, one));
}

// At \N with braces that hold no repeat count.
static bool at_character_name(const parser *state) {
    return parser_at(state, "\\N{") && parser_is_letter(parser_peek(state, 3));
}

const regex_node *parse_escape(parser *state) {
    static const struct {
        char opening[4], terminator[2];
    } references[] = {{"\\k<", ">"}, {"\\k{", "}"}, {"\\k'", "'"}, {"\\g{", "}"}};
    const size_t start = state->position;
    const int32_t letter = parser_peek(state, 1);
    if (letter == 'b' || letter == 'B' || (!is_perl(state) && (letter == '<' || letter == '>'))) {
        return parse_word_assertion(state);
    }
    const regex_node *anchor = anchor_for(state, letter);
    if (anchor) {
        state->position += 2;
        return anchor;
    }
    if (letter >= 0x80) {
        state->position++;
        return parse_literal(state);
    }
    const uint32_t group = read_group_number(state);
    if (group) {
        return backreference(state, start, group);
    }
    for (size_t index = 0; parser_has_perl_forms(state) && index < COUNT_OF(references); index++) {
        if (parser_accept(state, references[index].opening)) {
            return parse_reference(state, start, references[index].terminator);
        }
    }
    if (is_perl(state) && parser_accept(state, "\\g")) {
        return parse_reference(state, start, "");
    }
    if (is_perl(state) && !at_character_name(state) && parser_accept(state, "\\N")) {
        return parser_class(state, parser_dot(state, true));
    }
    if (is_perl(state) && parser_accept(state, "\\R")) {
        return line_break(state);
    }
    if (is_perl(state) && parser_accept(state, "\\K")) {
        if (state->lookarounds) {
            parser_fail(state, start, "\\K is not allowed within look-around");
            return NULL;
        }
        state->result->resets_start = true;
        return node_new(&state->result->memory, (regex_node){.kind = NODE_EMPTY, .resets_start = true}, NULL);
    }
    class_item item;
    const escape_outcome outcome = read_item(state, &item);
    if (outcome == ESCAPE_FAILED) {
        return NULL;
    }
    if (outcome == ESCAPE_UNKNOWN) {
        // As in GNU grep, a stray backslash is ignored.
        const bool perl_knows = strchr("0AEKNPQRZacdDefghHknoprtuvVxz", letter);
        parser_warn(state, start, "\\%c is no escape in this syntax, and matches a plain %c%s", letter,
                    letter, perl_knows ? "; -P gives it Perl's meaning" : "");
        item.character = (uint32_t)letter;
        state->position += 2;
    }
    return item.is_class ? parser_class(state, item.set) : parser_literal(state, item.character);
}
