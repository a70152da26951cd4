// The PCRE2 dialect.
//
// Its UTF mode with PCRE2_MATCH_INVALID_UTF gives invalid bytes our meaning, except that it does not try
// every position next to one. Only an empty match can be lost that way, so a pattern that may have one there
// is spelled in bytes instead.
//
// A compiled pattern holds 64 KB, and one \w takes 5 of them. Large classes therefore become subroutines once
// a budget is spent, and always in word assertions. ASCII members stay in line, so ASCII text makes no calls.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <inttypes.h>
#include <pcre2.h>

#include "core/base/utf8.h"
#include "core/regex/dialects/printer.h"
#include "core/regex/queries.h"

// In ranges, each of which compiles to at most 9 bytes in UTF mode.
enum { SMALL_CLASS = 8, INLINE_BUDGET = 3200 };

typedef enum {
    SPELL_BYTES,     // --no-unicode
    SPELL_UTF,       // code points, in UTF mode
    SPELL_UTF8_BYTES // code points, as their bytes
} spelling;

typedef struct {
    const regex *pattern;
    spelling mode;
    uint64_t inline_left;
    set_table subroutines;
    arena memory;
    printer out;
} pcre2_printer;

static size_t alternative_count(const regex_node *node) {
    return node->kind == NODE_ALTERNATION ? node->child_count : 1;
}

static const regex_node *alternative(const regex_node *node, size_t index) {
    return node->kind == NODE_ALTERNATION ? node->children[index] : node;
}

static bool needs_utf_mode(const regex *pattern, const regex_node *node) {
    if (node->kind == NODE_BACKREFERENCE) {
        return node->ignore_case;
    }
    for (size_t index = 0; node->behind && index < alternative_count(node->children[0]); index++) {
        const regex_node *part = alternative(node->children[0], index);
        const length_range length = regex_byte_length(pattern, part);
        if (part->kind != NODE_CLASS && length.min != length.max) {
            return true;
        }
    }
    for (size_t index = 0; index < node->child_count; index++) {
        if (needs_utf_mode(pattern, node->children[index])) {
            return true;
        }
    }
    return false;
}

// An empty match that needs both ends of the line has no invalid byte next to it.
static bool may_be_empty_within_line(const regex_node *tree) {
    return regex_may_be_empty(tree, WORD_ASSERTIONS | LINE_END_ASSERTIONS) ||
           regex_may_be_empty(tree, WORD_ASSERTIONS | ASSERTION_BIT(ASSERT_LINE_START));
}

static spelling choose_spelling(const regex *pattern, const regex_node *tree) {
    if (!pattern->unicode) {
        return SPELL_BYTES;
    }
    return may_be_empty_within_line(tree) && !needs_utf_mode(pattern, tree) ? SPELL_UTF8_BYTES : SPELL_UTF;
}

// The optimisations that PCRE2 10.42 must do without, since it would miss matches. It misjudges where a match
// can start if a look-ahead may come before the first character, and around an atomic group it also makes
// repeats possessive that are not. `leading` says that nothing need be consumed before `node`.
static uint32_t faulty_optimisations(const regex_node *node, bool leading) {
    if (node->atomic) {
        return PCRE2_NO_START_OPTIMIZE | PCRE2_NO_AUTO_POSSESS;
    }
    uint32_t options = leading && node->kind == NODE_LOOKAROUND && !node->behind && !node->negated
                           ? PCRE2_NO_START_OPTIMIZE
                           : 0;
    for (size_t index = 0; index < node->child_count; index++) {
        options |= faulty_optimisations(node->children[index], leading);
        leading =
            leading && (node->kind != NODE_SEQUENCE || regex_may_be_empty(node->children[index], UINT32_MAX));
    }
    return options;
}

uint32_t regex_pcre2_options(const regex *pattern, const regex_node *tree) {
    return (choose_spelling(pattern, tree) == SPELL_UTF ? PCRE2_UTF | PCRE2_MATCH_INVALID_UTF : 0) |
           faulty_optimisations(tree, true);
}

static bool is_one_unit(const pcre2_printer *state, char_set set) {
    return state->mode == SPELL_BYTES || set.count == 0 || set.ranges[set.count - 1].last < 0x80;
}

// Alternatives that each have one length, as a look-behind requires.
static void print_alternatives(pcre2_printer *state, char_set set) {
    printer *out = &state->out;
    if (is_one_unit(state, set) || (state->mode == SPELL_UTF && set.count <= SMALL_CLASS)) {
        print_char_set(out, set);
        return;
    }
    arena scratch = {0};
    const char_set ascii = char_set_intersection(&scratch, set, char_set_range(&scratch, 0, 0x7F));
    const char *separator = ascii.count ? "|" : "";
    if (ascii.count) {
        print_char_set(out, ascii);
    }
    if (state->mode == SPELL_UTF) {
        print_format(out, "%s(?![\\x00-\\x7f])(?&c%zu)", separator, set_table_add(&state->subroutines, set));
    } else {
        const utf8_trie trie = utf8_trie_new(&scratch, set, true);
        for (uint32_t length = 2; length <= UTF8_MAX_LENGTH; length++) {
            if (trie.by_length[length - 1].count == 0) {
                continue;
            }
            print_text(out, separator);
            separator = "|";
            if (set.count <= SMALL_CLASS) {
                print_level(out, trie.by_length[length - 1]);
            } else {
                print_format(out, "(?=[\\x%" PRIx32 "-\\xff])(?&c%zu_%" PRIu32 ")", utf8_lead_bits(length),
                             set_table_add(&state->subroutines, set), length);
            }
        }
    }
    arena_free(&scratch);
}

static void print_subroutines(pcre2_printer *state) {
    printer *out = &state->out;
    for (size_t number = 0; number < state->subroutines.count; number++) {
        const char_set set = state->subroutines.sets[number];
        print_text(out, "(?(DEFINE)");
        if (state->mode == SPELL_UTF) {
            print_format(out, "(?<c%zu>", number);
            print_char_set(out, set);
            print_text(out, ")");
        } else {
            const utf8_trie trie = utf8_trie_new(&state->memory, set, true);
            for (uint32_t length = 2; length <= UTF8_MAX_LENGTH; length++) {
                print_format(out, "(?<c%zu_%" PRIu32 ">", number, length);
                print_level(out, trie.by_length[length - 1]);
                print_text(out, ")");
            }
        }
        print_text(out, ")");
    }
}

// One atom.
static void print_class(pcre2_printer *state, char_set set, uint64_t copies) {
    const bool small = set.count <= SMALL_CLASS, affordable = set.count * copies <= state->inline_left;
    if (is_one_unit(state, set) || (state->mode == SPELL_UTF && (small || affordable))) {
        state->inline_left -= !small && affordable ? set.count * copies : 0;
        print_char_set(&state->out, set);
    } else {
        print_text(&state->out, "(?:");
        print_alternatives(state, set);
        print_text(&state->out, ")");
    }
}

// `form` is a pattern in which W stands for a word character.
static void print_word_test(pcre2_printer *state, const char *form) {
    for (; *form; form++) {
        if (*form == 'W') {
            print_alternatives(state, state->pattern->word);
        } else {
            print_text(&state->out, (const char[]){*form, '\0'});
        }
    }
}

static void print_assertion(pcre2_printer *state, assertion_kind assertion) {
    static const char *const forms[] = {
        [ASSERT_LINE_START] = "^",
        [ASSERT_LINE_END] = "$",
        [ASSERT_LINE_END_OR_CRLF] = "(?=\\r\\n|$)",
        [ASSERT_WORD_BOUNDARY] = "(?(?<=W)(?!W)|(?=W))",
        [ASSERT_NOT_WORD_BOUNDARY] = "(?(?<=W)(?=W)|(?!W))",
        [ASSERT_WORD_START] = "(?<!W)(?=W)",
        [ASSERT_WORD_END] = "(?<=W)(?!W)",
        [ASSERT_NO_WORD_BEFORE] = "(?<!W)",
        [ASSERT_NO_WORD_AFTER] = "(?!W)",
    };
    print_word_test(state, forms[assertion]);
}

static void print_node(pcre2_printer *state, const regex_node *node, uint64_t copies);

static void print_enclosed(pcre2_printer *state, const char *opening, const regex_node *node,
                           uint64_t copies) {
    print_text(&state->out, opening);
    print_node(state, node, copies);
    print_text(&state->out, ")");
}

static void print_sequence(pcre2_printer *state, const regex_node *node, uint64_t copies) {
    const char_set word = state->pattern->word;
    for (size_t index = 0; index < node->child_count; index++) {
        const regex_node *child = node->children[index];
        // Half of \b is enough beside a word character, and leaves PCRE2 its search for a first byte.
        const bool boundary = child->kind == NODE_ASSERTION && child->assertion == ASSERT_WORD_BOUNDARY;
        if (boundary && index + 1 < node->child_count &&
            regex_edge_within(node->children[index + 1], SIDE_START, word)) {
            print_assertion(state, ASSERT_NO_WORD_BEFORE);
        } else if (boundary && index > 0 && regex_edge_within(node->children[index - 1], SIDE_END, word)) {
            print_assertion(state, ASSERT_NO_WORD_AFTER);
        } else if (child->kind == NODE_ALTERNATION) {
            print_enclosed(state, "(?:", child, copies);
        } else {
            print_node(state, child, copies);
        }
    }
}

static void print_repeat(pcre2_printer *state, const regex_node *node, uint64_t copies) {
    const regex_node *child = node->children[0];
    if (node->max != 0 && regex_character_length(child).max == 0) {
        // A look-behind allows no quantifier that varies, even on an assertion.
        print_text(&state->out, node->min == 0 && node->lazy ? "(?:|" : "(?:");
        print_node(state, child, copies);
        print_text(&state->out, node->min == 0 && !node->lazy ? "|)" : ")");
        return;
    }
    // PCRE2 writes out a repeated group, but not a repeated class.
    const uint64_t inner = copies > INLINE_BUDGET ? copies : copies * regex_repeat_copies(node);
    if (child->kind == NODE_CLASS) {
        print_class(state, child->set, copies);
    } else if (child->kind == NODE_GROUP) {
        print_node(state, child, inner);
    } else {
        print_enclosed(state, "(?:", child, inner);
    }
    print_quantifier(&state->out, node);
}

static void print_lookaround(pcre2_printer *state, const regex_node *node, uint64_t copies) {
    print_format(&state->out, "(?%s%s", node->behind ? "<" : "", node->negated ? "!" : "=");
    for (size_t index = 0; index < alternative_count(node->children[0]); index++) {
        const regex_node *part = alternative(node->children[0], index);
        print_text(&state->out, index ? "|" : "");
        if (part->kind == NODE_CLASS) {
            print_alternatives(state, part->set);
        } else if (part->kind == NODE_ALTERNATION) {
            print_enclosed(state, "(?:", part, copies);
        } else {
            print_node(state, part, copies);
        }
    }
    print_text(&state->out, ")");
}

static void print_node(pcre2_printer *state, const regex_node *node, uint64_t copies) {
    switch (node->kind) {
    case NODE_EMPTY:
        print_text(&state->out, node->resets_start ? "\\K" : "");
        break;
    case NODE_CLASS:
        print_class(state, node->set, copies);
        break;
    case NODE_SEQUENCE:
        print_sequence(state, node, copies);
        break;
    case NODE_ALTERNATION:
        for (size_t index = 0; index < node->child_count; index++) {
            print_text(&state->out, index ? "|" : "");
            print_node(state, node->children[index], copies);
        }
        // The JIT of PCRE2 10.42 misses matches of b(?:x|).*y, because its early-fail analysis takes
        // alternatives to be of one length. An assertion ends that analysis.
        print_text(&state->out, "(?=)");
        break;
    case NODE_REPEAT:
        print_repeat(state, node, copies);
        break;
    case NODE_ASSERTION:
        print_assertion(state, node->assertion);
        break;
    case NODE_GROUP:
        print_enclosed(state,
                       node->atomic              ? "(?>"
                       : state->pattern->regular ? "(?:"
                                                 : "(",
                       node->children[0], copies);
        break;
    case NODE_BACKREFERENCE:
        print_format(&state->out, node->ignore_case ? "(?i:\\g{%" PRIu32 "})" : "\\g{%" PRIu32 "}",
                     node->group);
        break;
    case NODE_LOOKAROUND:
        print_lookaround(state, node, copies);
        break;
    }
}

// Fails inside a well-formed character: one that began `back` bytes ago and is longer than that.
static void print_character_boundary(pcre2_printer *state) {
    const utf8_trie all = utf8_trie_new(&state->memory, char_set_universe(true), true);
    print_text(&state->out, "(?!(?=[\\x80-\\xbf])(?<=");
    for (uint32_t back = 1; back < UTF8_MAX_LENGTH; back++) {
        print_text(&state->out, back > 1 ? "|(?=" : "(?=");
        for (uint32_t length = back + 1; length <= UTF8_MAX_LENGTH; length++) {
            print_text(&state->out, length > back + 1 ? "|" : "");
            print_level(&state->out, all.by_length[length - 1]);
        }
        print_format(&state->out, ")[\\x80-\\xff]{%" PRIu32 "}", back);
    }
    print_text(&state->out, "))");
}

char *print_for_pcre2(const regex *pattern, const regex_node *tree, bool *exact) {
    pcre2_printer state = {
        .pattern = pattern, .mode = choose_spelling(pattern, tree), .inline_left = INLINE_BUDGET};
    const bool empty_within_line = may_be_empty_within_line(tree);
    print_text(&state.out, empty_within_line ? "(*LF)(?<!\\n)" : "(*LF)");
    if (state.mode == SPELL_UTF8_BYTES) {
        print_character_boundary(&state);
    }
    print_enclosed(&state, "(?:", tree, 1);
    // They come last, so that the pattern's own groups keep their numbers.
    print_subroutines(&state);
    *exact = !(empty_within_line && state.mode == SPELL_UTF);
    set_table_free(&state.subroutines);
    arena_free(&state.memory);
    return state.out.text;
}
