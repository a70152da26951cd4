#include "tests/support/random_pattern.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unicode/uchar.h>

#include "tests/support/oracle.h"

// The most copies of an atom that its enclosing repeats make.
enum { COPY_LIMIT = 150 };

typedef struct {
    random_source *source;
    random_pattern *pattern;
    FILE *text;
    bool ignore_case;
    uint32_t group_names;
} generator;

static uint32_t awkward_character(random_source *source, bool bytes) {
    static const uint32_t ascii[] = {'a', 'b', 'c', 'a', 'b', 'A', 'B',  'k',  'K', 's',
                                     'z', '0', '1', '9', '_', ' ', ' ',  '-',  '.', ',',
                                     '*', '[', ']', '^', '&', '(', '\\', '\t', '\r'};
    static const uint32_t others[] = {
        0,     0x7F,   0x80,    0x7FF,   0x800,  0xD7FF, 0xE000, 0xFFFF, 0x10000, 0x10FFFF, // ends of lengths
        0xE9,  0xC9,   0xDF,    0x1E9E,  0x17F,  0x212A, 0x3A3,  0x3C3,  0x3C2,   0x130,    // cases
        0x131, 0x1C5,  0x10400, 0x10428, 0x44F,  0x42F,                                     // more cases
        0x301, 0x200D, 0x663,   0x1D7D8, 0x203F, 0x4F60, 0x597D, 0x3042, 0x30FC,  0x20000,  // word characters
        0x85,  0xA0,   0x2028,  0x3000,  0xD7,   0x20AC, 0x2013, 0xFEFF, 0xFFFD,  0x1F600,  // not so
    };
    if (random_percent(source, 60)) {
        return RANDOM_ITEM(source, ascii);
    }
    return bytes ? random_between(source, 0x7F, 0x100) & 0xFF : RANDOM_ITEM(source, others);
}

uint32_t random_character(random_source *source, const random_pattern *pattern) {
    return random_percent(source, 80) ? RANDOM_ITEM(source, pattern->alphabet)
                                      : awkward_character(source, pattern->options.bytes);
}

static model_node *model_new(model_kind kind) {
    model_node *node = memory_new(1, sizeof *node);
    node->kind = kind;
    return node;
}

static void write_character(generator *state, uint32_t character) {
    const regex_options *options = &state->pattern->options;
    const bool fixed = options->syntax == SYNTAX_FIXED;
    if (!fixed && (character < ' ' || random_percent(state->source, character < 0x7F ? 3 : 40))) {
        const bool braced = character > 0xFFFF || random_percent(state->source, 50);
        fprintf(state->text, braced ? "\\x{%X}" : character > 0xFF ? "\\u%04X" : "\\x%02x", character);
        return;
    }
    if (!fixed && character < 0x80 && strchr("\\.*+?()[]{}|^$-&", (int)character)) {
        fputc('\\', state->text);
    }
    uint8_t bytes[4];
    fwrite(bytes, 1, oracle_encode(character, options->bytes, bytes), state->text);
}

static model_node *make_literal(generator *state) {
    model_node *node = model_new(MODEL_LITERAL);
    do {
        node->character = random_character(state->source, state->pattern);
    } while (node->character == 0 && state->pattern->options.syntax == SYNTAX_FIXED);
    node->ignore_case = state->ignore_case;
    write_character(state, node->character);
    return node;
}

static model_node *make_string(generator *state, uint32_t length) {
    model_node *node = model_new(MODEL_SEQUENCE);
    for (model_node **link = &node->first_child; length > 0; length--, link = &(*link)->next_sibling) {
        *link = make_literal(state);
    }
    return node;
}

// Case comes before negation.
static USet *finish_set(const generator *state, USet *set, bool negated) {
    if (state->ignore_case) {
        oracle_close_over_case(set, state->pattern->options.bytes);
    }
    if (negated) {
        uset_complement(set);
    }
    return set;
}

const named_class named_classes[] = {
    {"\\w", "\\W", ORACLE_WORD, "word"},
    {"\\w", "\\W", ORACLE_WORD, "word"},
    {"\\d", "\\D", "[\\p{Nd}]", "Nd"},
    {"\\s", "\\S", "[\\p{White_Space}]", "White_Space"},
    {"\\pL", "\\PL", "[\\p{L}]", "L"},
    {"\\p{Lu}", "\\P{Lu}", "[\\p{Lu}]", "Lu"},
    {"\\p{greek}", "\\p{^Greek}", "[\\p{sc=Greek}]", "sc=Greek"},
    {"\\p{sc=Hira}", "\\P{Hiragana}", "[\\p{sc=Hiragana}]", "sc=Hira"},
    {"\\p{scx=Han}", "\\p{scx!=Han}", "[\\p{scx=Han}]", "scx=Han"},
    {"\\p{Emoji}", "\\p{Emoji=no}", "[\\p{Emoji}]", "Emoji"},
    {"[:alpha:]", "[:^alpha:]", "[\\p{Alphabetic}]", "Alphabetic"},
    {"[:lower:]", "[:^lower:]", "[\\p{Lowercase}]", "Lowercase"},
    {"[:digit:]", "[:^digit:]", "[0-9]", NULL},
    {0},
};

static USet *make_named_set(generator *state, bool in_brackets) {
    const uint32_t posix_count = 3;
    const uint32_t index =
        random_below(state->source, COUNT_OF(named_classes) - 1 - (in_brackets ? 0 : posix_count));
    const bool negated = random_percent(state->source, 25);
    fputs(negated ? named_classes[index].negated_text : named_classes[index].text, state->text);
    USet *set = oracle_icu_set(named_classes[index].icu);
    if (state->pattern->options.bytes) {
        uset_retain(set, 0, 0x7F);
    }
    return finish_set(state, set, negated);
}

static USet *make_members(generator *state) {
    USet *set = uset_openEmpty();
    for (uint32_t count = random_between(state->source, 1, 3); count > 0; count--) {
        if (random_percent(state->source, 15)) {
            USet *named = make_named_set(state, true);
            uset_addAll(set, named);
            uset_close(named);
            continue;
        }
        const uint32_t a = random_character(state->source, state->pattern);
        const uint32_t b =
            random_percent(state->source, 40) ? random_character(state->source, state->pattern) : a;
        const uint32_t first = a < b ? a : b, last = a < b ? b : a;
        write_character(state, first);
        if (last > first) {
            fputc('-', state->text);
            write_character(state, last);
        }
        uset_addRange(set, (UChar32)first, (UChar32)last);
    }
    return finish_set(state, set, false);
}

static USet *make_bracket(generator *state) {
    const bool negated = random_percent(state->source, 25);
    fputs(negated ? "[^" : "[", state->text);
    USet *set = make_members(state);
    if (random_percent(state->source, 10)) {
        const bool intersect = random_percent(state->source, 40);
        fputs(intersect ? "&&" : "--", state->text);
        USet *right = random_percent(state->source, 50) ? make_bracket(state) : make_members(state);
        (intersect ? uset_retainAll : uset_removeAll)(set, right);
        uset_close(right);
    }
    fputc(']', state->text);
    if (negated) {
        uset_complement(set);
    }
    return set;
}

static model_node *make_class(generator *state) {
    model_node *node = model_new(MODEL_CLASS);
    const uint32_t choice = random_below(state->source, 4);
    if (choice == 0) {
        fputc('.', state->text);
        node->set = uset_open(0, UCHAR_MAX_VALUE);
    } else {
        node->set = choice == 1 ? make_named_set(state, false) : make_bracket(state);
    }
    uset_retain(node->set, 0, state->pattern->options.bytes ? 0xFF : UCHAR_MAX_VALUE);
    uset_removeRange(node->set, 0xD800, 0xDFFF);
    uset_remove(node->set, '\n');
    return node;
}

static model_node *make_assertion(generator *state, char assertion) {
    model_node *node = model_new(MODEL_ASSERTION);
    node->assertion = assertion;
    fprintf(state->text, assertion == '^' || assertion == '$' ? "%c" : "\\%c", assertion);
    return node;
}

static model_node *make_alternation(generator *state, uint32_t size, uint32_t copies, bool outermost);

static model_node *make_group(generator *state, uint32_t size, uint32_t copies) {
    const bool outer_case = state->ignore_case;
    const uint32_t choice = random_below(state->source, 12);
    if (choice == 0) {
        state->ignore_case = !outer_case;
        fputs(outer_case ? "(?-i:" : "(?i:", state->text);
    } else if (choice == 1) {
        fprintf(state->text, "(?<n%u>", state->group_names++);
    } else {
        fputs(choice < 5 ? "(?:" : "(", state->text);
    }
    model_node *node = make_alternation(state, size, copies, false);
    fputc(')', state->text);
    state->ignore_case = outer_case;
    return node;
}

static model_node *make_atom(generator *state, uint32_t size, uint32_t copies) {
    static const char assertions[] = {'^', '$', 'b', 'b', 'B', '<', '>'};
    const uint32_t choice = random_below(state->source, 100);
    if (size > 1 || choice < 4) {
        return make_group(state, size, copies);
    }
    if (choice < 14) {
        return make_assertion(state, RANDOM_ITEM(state->source, assertions));
    }
    return choice < 50 ? make_class(state) : make_literal(state);
}

static model_node *make_repeat(generator *state, uint32_t size, uint32_t copies) {
    model_node *node = model_new(MODEL_REPEAT);
    const uint32_t wanted = random_percent(state->source, 10) ? COPY_LIMIT : 4;
    const uint32_t most = random_between(state->source, 1, wanted < copies ? wanted : copies);
    const uint32_t form = random_below(state->source, 9);
    const bool counted = form >= 5;
    node->first_child = make_atom(state, size, counted ? copies / most : copies);
    node->max = REPEAT_UNBOUNDED;
    if (!counted) {
        const char symbol = "**++?"[form];
        node->min = symbol == '+';
        node->max = symbol == '?' ? 1 : REPEAT_UNBOUNDED;
        fputc(symbol, state->text);
    } else if (form == 5) {
        node->min = node->max = random_percent(state->source, 5) ? 0 : most;
        fprintf(state->text, "{%u}", node->min);
    } else if (form == 6) {
        node->min = most;
        fprintf(state->text, "{%u,}", most);
    } else {
        node->min = random_below(state->source, most + 1);
        node->max = most;
        // A precision of 0 prints nothing for 0, which gives {,n}.
        fprintf(state->text, "{%.*u,%u}", random_percent(state->source, 50), node->min, most);
    }
    fputs(random_percent(state->source, 10) ? "?" : "", state->text);
    return node;
}

static model_node *make_sequence(generator *state, uint32_t size, uint32_t copies, bool outermost) {
    model_node *node = model_new(MODEL_SEQUENCE), **link = &node->first_child;
    // Anchors keep the passes from trimming the repeats beside them.
    if (outermost && random_percent(state->source, 12)) {
        *link = make_assertion(state, '^');
        link = &(*link)->next_sibling;
    }
    for (uint32_t part; size > 0; size -= part, link = &(*link)->next_sibling) {
        part = random_percent(state->source, 25) ? random_between(state->source, 1, size) : 1;
        if (outermost && random_percent(state->source, 3)) {
            *link = make_string(
                state, random_between(state->source, 5, random_percent(state->source, 20) ? 300 : 40));
        } else {
            *link = (random_percent(state->source, part > 1 ? 60 : 30) ? make_repeat : make_atom)(state, part,
                                                                                                  copies);
        }
    }
    if (outermost && random_percent(state->source, 12)) {
        *link = make_assertion(state, '$');
    }
    return node;
}

static model_node *make_alternation(generator *state, uint32_t size, uint32_t copies, bool outermost) {
    model_node *node = model_new(MODEL_ALTERNATION), **link = &node->first_child;
    for (;; link = &(*link)->next_sibling) {
        const bool split = random_percent(state->source, outermost ? 20 : 45);
        const uint32_t part = random_percent(state->source, outermost ? 1 : 4) ? 0
                              : split && size > 0 ? random_between(state->source, 1, size)
                                                  : size;
        *link = state->pattern->options.syntax == SYNTAX_FIXED
                    ? make_string(state, part * random_between(state->source, 1, 3))
                    : make_sequence(state, part, copies, outermost);
        size -= part;
        if (size == 0 && !random_percent(state->source, outermost ? 1 : 4)) {
            return node;
        }
        const bool newline = outermost && (state->pattern->options.syntax == SYNTAX_FIXED ||
                                           random_percent(state->source, 30));
        fputc(newline ? '\n' : '|', state->text);
    }
}

random_pattern *random_pattern_new(random_source *source, uint32_t size) {
    random_pattern *pattern = memory_new(1, sizeof *pattern);
    regex_options *options = &pattern->options;
    options->syntax = random_percent(source, 5) ? SYNTAX_FIXED : SYNTAX_EXTENDED;
    options->ignore_case = random_percent(source, 15);
    options->whole_word = random_percent(source, 10);
    options->whole_line = random_percent(source, 10);
    options->bytes = random_percent(source, 20);
    options->raw_lines = random_percent(source, 15);
    const bool plain = random_percent(source, 30);
    for (size_t index = 0; index < PATTERN_ALPHABET_SIZE; index++) {
        pattern->alphabet[index] =
            plain ? (uint8_t) "abc"[index % 3] : awkward_character(source, options->bytes);
    }
    generator state = {source, pattern, open_memstream(&pattern->text, &pattern->length),
                       options->ignore_case, 0};
    if (!state.text) {
        abort();
    }
    pattern->model = make_alternation(&state, random_between(source, 1, size), COPY_LIMIT, true);
    fclose(state.text);
    return pattern;
}

static void model_free(model_node *node) {
    while (node) {
        model_node *next = node->next_sibling;
        model_free(node->first_child);
        if (node->set) {
            uset_close(node->set);
        }
        free(node);
        node = next;
    }
}

void random_pattern_free(random_pattern *pattern) {
    model_free(pattern->model);
    free(pattern->text);
    free(pattern);
}

void random_pattern_show(const random_pattern *pattern) {
    const regex_options *options = &pattern->options;
    fprintf(stderr, "pattern:%s%s%s%s%s%s -e '%s'\n", options->syntax == SYNTAX_FIXED ? " -F" : "",
            options->ignore_case ? " -i" : "", options->whole_word ? " -w" : "",
            options->whole_line ? " -x" : "", options->raw_lines ? " -U" : "",
            options->bytes ? " --no-unicode" : "", pattern->text);
}
