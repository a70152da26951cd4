// Bracket expressions: POSIX's, with escapes and the operations && and --.
#include <string.h>

#include "core/regex/syntax/parser.h"

typedef struct {
    parser *state;
    uint32_t depth;
    bool unclosed; // the error is that the pattern ended
} bracket_reader;

static bool read_bracket(bracket_reader *reader, char_set *set);

// At [:name:], [=c=] or [.c.].
static bool at_named_item(const parser *state) {
    const int32_t mark = parser_peek(state, 1);
    if (parser_peek(state, 0) != '[' || (mark != ':' && mark != '=' && mark != '.')) {
        return false;
    }
    if (state->options->syntax != SYNTAX_PERL) {
        return true;
    }
    // Perl takes these as plain members unless they are complete.
    size_t ahead = 3;
    while (parser_is_letter(parser_peek(state, ahead))) {
        ahead++;
    }
    return parser_peek(state, ahead) == mark && parser_peek(state, ahead + 1) == ']';
}

static bool read_named_item(parser *state, class_item *item) {
    const size_t start = state->position;
    const char terminator[] = {state->text[start + 1], ']', '\0'};
    state->position += 2;
    const bool negated = terminator[0] == ':' && !state->posix_brackets && parser_accept(state, "^");
    regex_source name;
    if (!parser_take_until(state, terminator, &name)) {
        return parser_fail(state, start, "[%c has no closing %s", terminator[0], terminator);
    }
    if (terminator[0] == ':') {
        if (!unicode_posix_class(name.text, name.length, parser_flavor(state), &item->set)) {
            return parser_fail(state, start, "unknown character class name");
        }
        item->is_class = true;
        item->set = parser_property(state, item->set, negated, state->flags.ascii);
        return true;
    }
    // There is no locale, so each character collates alone and is equivalent only to itself.
    state->position = start + 2;
    return parser_character(state, &item->character) &&
           (parser_accept(state, terminator) ||
            parser_fail(state, start, "a collating element must be one character"));
}

static void skip_blanks(parser *state) {
    while (state->flags.spaced_brackets && (parser_at(state, " ") || parser_at(state, "\t"))) {
        state->position++;
    }
}

// A backslash that is a member, in what other syntaxes read as an escape.
static void warn_of_escape(parser *state) {
    const int32_t letter = parser_peek(state, 1);
    if (parser_at(state, "\\") && parser_is_letter(letter) && strchr("dDhnpPrsStuUwWx", letter) &&
        state->text[state->position - 1] != '\\') {
        parser_warn(state, state->position, "within these brackets \\%c is a backslash and a plain %c",
                    letter, letter);
    }
}

static bool read_item(parser *state, class_item *item) {
    *item = (class_item){0};
    if (at_named_item(state)) {
        return read_named_item(state, item);
    }
    if (!state->posix_brackets && parser_at(state, "\\") && parser_peek(state, 1) != END_OF_PATTERN) {
        return parse_bracket_escape(state, item);
    }
    warn_of_escape(state);
    return parser_character(state, &item->character);
}

// An operator needs a right operand, so [+--] is a range. Perl has no operators, so there the operand must be
// one that leaves no doubt: a bracket expression or a property.
static bool at_operator(const parser *state) {
    if (state->posix_brackets || !(parser_at(state, "&&") || parser_at(state, "--"))) {
        return false;
    }
    const int32_t next = parser_peek(state, 2);
    if (state->options->syntax != SYNTAX_PERL) {
        return next != ']';
    }
    const size_t rest = state->position + 2;
    return !state->options->gnu &&
           ((next == '\\' && (parser_peek(state, 3) | 0x20) == 'p') ||
            (next == '[' && memmem(state->text + rest, state->length - rest, "]]", 2)));
}

static bool at_range_dash(const parser *state) {
    return parser_at(state, "-") && !at_operator(state) && parser_peek(state, 1) != ']' &&
           parser_peek(state, 1) != END_OF_PATTERN;
}

// Reads a character or a range into `members`, or a class, which is folded already, into `classes`.
static bool read_member(parser *state, char_set_builder *members, char_set_builder *classes) {
    const size_t start = state->position;
    const bool perl = state->options->syntax == SYNTAX_PERL;
    class_item first, last;
    if (!read_item(state, &first)) {
        return false;
    }
    skip_blanks(state);
    if (first.is_class) {
        // A dash after \w is a member, as people expect of [\w-.].
        if (!perl && state->text[start] == '[' && at_range_dash(state)) {
            return parser_fail(state, start, "a range cannot start at a class");
        }
        if (perl && at_range_dash(state) && parser_accept(state, "-")) {
            char_set_add_range(members, '-', '-');
        }
        char_set_add(classes, first.set);
        return true;
    }
    last = first;
    if (at_range_dash(state)) {
        state->position++;
        skip_blanks(state);
        if (parser_peek(state, 0) == END_OF_PATTERN || parser_at(state, "]")) {
            char_set_add_range(members, '-', '-');
        } else if (!read_item(state, &last)) {
            return false;
        }
        if (last.is_class && !perl) {
            return parser_fail(state, start, "a range cannot end at a class");
        }
        if (last.is_class) {
            char_set_add_range(members, '-', '-');
            char_set_add(classes, last.set);
            last = first;
        }
        if (last.character < first.character) {
            return parser_fail(state, start, "the range ends before it starts");
        }
    }
    char_set_add_range(members, first.character, last.character);
    return true;
}

// To POSIX a `[` within brackets is a member. It opens a nested class only where it is an operand: after an
// operator, or where its `]` has an operator after it.
static bool at_left_operand(const parser *state) {
    parser ahead = {.options = state->options,
                    .text = state->text,
                    .length = state->length,
                    .position = state->position + 1};
    parser_accept(&ahead, "^");
    parser_accept(&ahead, "]");
    for (bool in_name = false; ahead.position < ahead.length;) {
        if (parser_accept(&ahead, in_name ? ":]" : "[:")) {
            in_name = !in_name;
        } else if (parser_accept(&ahead, "]")) {
            return at_operator(&ahead);
        } else {
            ahead.position += parser_at(&ahead, "\\") ? 2 : 1;
        }
    }
    return false;
}

// Reads members up to an operator or the closing bracket, neither of which can come first.
static bool read_operand(bracket_reader *reader, size_t bracket, bool leftmost, char_set *set) {
    parser *state = reader->state;
    char_set_builder members = {0}, classes = {0};
    bool read = true;
    skip_blanks(state);
    for (bool first = true; read && (first || !(parser_at(state, "]") || at_operator(state)));
         first = false) {
        if (parser_peek(state, 0) == END_OF_PATTERN) {
            reader->unclosed = true;
            read = parser_fail(state, bracket, "unmatched [");
        } else if (!state->posix_brackets && parser_at(state, "[") && !at_named_item(state) &&
                   (!leftmost || (first && at_left_operand(state)))) {
            char_set nested = {0};
            read = read_bracket(reader, &nested);
            char_set_add(&classes, nested);
        } else {
            read = read_member(state, &members, &classes);
        }
        skip_blanks(state);
    }
    char_set_add(&classes, parser_fold(state, char_set_build(&state->scratch, &members)));
    *set = char_set_build(&state->scratch, &classes);
    return read;
}

static bool read_bracket(bracket_reader *reader, char_set *set) {
    parser *state = reader->state;
    const size_t start = state->position++;
    if (++reader->depth > NESTING_LIMIT) {
        return parser_fail(state, start, "classes nest more than %d deep", NESTING_LIMIT);
    }
    skip_blanks(state);
    const bool negated = parser_accept(state, "^");
    if (!read_operand(reader, start, true, set)) {
        return false;
    }
    while (!parser_accept(state, "]")) {
        const bool intersect = parser_at(state, "&&");
        state->position += 2;
        char_set right;
        if (!read_operand(reader, start, false, &right)) {
            return false;
        }
        *set = (intersect ? char_set_intersection : char_set_difference)(&state->scratch, *set, right);
    }
    if (negated) {
        *set = char_set_difference(&state->scratch, parser_dot(state, false), *set);
    }
    reader->depth--;
    return true;
}

// At [:alpha:] written without its outer brackets, which GNU grep refuses too.
static bool at_bare_class_name(const parser *state) {
    size_t ahead = 2;
    while (parser_is_letter(parser_peek(state, ahead))) {
        ahead++;
    }
    return parser_at(state, "[:") && ahead > 2 && parser_peek(state, ahead) == ':' &&
           parser_peek(state, ahead + 1) == ']';
}

const regex_node *parse_bracket(parser *state) {
    const size_t start = state->position;
    if (at_bare_class_name(state)) {
        parser_fail(state, start, "a class name needs outer brackets: [[:space:]], not [:space:]");
        return NULL;
    }
    bracket_reader reader = {.state = state};
    char_set set = {0};
    if (read_bracket(&reader, &set)) {
        return parser_class(state, set);
    }
    if (!reader.unclosed || state->posix_brackets || state->options->syntax == SYNTAX_PERL) {
        return NULL;
    }
    // A pattern such as [^\]+ was written for POSIX, so the rest of it is read that way.
    state->posix_brackets = true;
    state->position = start;
    return parse_bracket(state);
}
