// The Hyperscan dialects. A tree is first widened to one that Hyperscan can express, and then spelled in
// bytes.
#include "core/regex/dialects/printer.h"
#include "core/regex/node.h"
#include "core/regex/passes.h"

// Hyperscan writes repeats out, and its compile time grows faster than the result.
enum {
    EXACT_COPIES = 1000,  // the most copies of a subpattern, through all enclosing repeats
    RELAXED_COPIES = 16,  // the same in the relaxed dialect
    FINE_BRANCHES = 8,    // a class with no more branches of one length is always spelled exactly
    BRANCH_BUDGET = 2500, // for the larger ones, copies included
};

typedef struct {
    const regex *pattern;
    arena memory;
    char_set ascii_word;
    bool relaxed, exact;
    uint64_t branches_left;
    printer out;
} hyperscan_printer;

// Where a node stands in the whole pattern.
typedef struct {
    bool at_start, at_end;            // nothing can precede it, or follow it
    const regex_node *before, *after; // its neighbours in a sequence, or NULL
    uint32_t copies;                  // how often it may still be written out
} surroundings;

static const regex_node *widen_assertion(hyperscan_printer *state, const regex_node *node,
                                         surroundings place) {
    const assertion_kind kind = node->assertion;
    const bool bytes = !state->pattern->unicode;
    if (ASSERTION_BIT(kind) & LINE_ASSERTIONS) {
        if (kind == ASSERT_LINE_START ? place.at_start : place.at_end) {
            return node;
        }
    } else if (bytes && (kind == ASSERT_WORD_BOUNDARY || kind == ASSERT_NOT_WORD_BOUNDARY)) {
        return node;
    } else {
        // Hyperscan has only the ASCII \b. Beside an ASCII word character these imply it, and in bytes equal
        // it.
        const bool opens =
            kind == ASSERT_WORD_BOUNDARY || kind == ASSERT_WORD_START || kind == ASSERT_NO_WORD_BEFORE;
        const bool closes =
            kind == ASSERT_WORD_BOUNDARY || kind == ASSERT_WORD_END || kind == ASSERT_NO_WORD_AFTER;
        if ((opens && place.after && regex_edge_within(place.after, SIDE_START, state->ascii_word)) ||
            (closes && place.before && regex_edge_within(place.before, SIDE_END, state->ascii_word))) {
            state->exact &= bytes;
            return node_assertion(ASSERT_WORD_BOUNDARY);
        }
    }
    state->exact = false;
    return node_empty();
}

static const regex_node *widen(hyperscan_printer *state, const regex_node *node, surroundings place);

static const regex_node *widen_children(hyperscan_printer *state, const regex_node *node,
                                        surroundings place) {
    node_list children = {0};
    for (size_t index = 0; index < node->child_count; index++) {
        surroundings inner = place;
        if (node->kind == NODE_SEQUENCE) {
            inner.before = index > 0 ? node->children[index - 1] : NULL;
            inner.after = index + 1 < node->child_count ? node->children[index + 1] : NULL;
            inner.at_start &= !inner.before;
            inner.at_end &= !inner.after;
        } else {
            // Looking at a neighbour once for each alternative would take quadratic time.
            inner.before = inner.after = NULL;
        }
        node_list_add(&children, widen(state, node->children[index], inner));
    }
    return node_list_finish(&state->memory, &children, node->kind);
}

static const regex_node *widen_repeat(hyperscan_printer *state, const regex_node *node, surroundings place) {
    regex_node repeat = *node;
    if (regex_repeat_copies(&repeat) > place.copies) {
        state->exact = false;
        repeat.min = repeat.min < place.copies ? repeat.min : place.copies;
        repeat.max = REPEAT_UNBOUNDED;
    }
    const surroundings inner = {.copies = place.copies / regex_repeat_copies(&repeat)};
    return node_new(&state->memory, repeat, widen(state, node->children[0], inner));
}

// A regular tree with every match of `node`, and only assertions that Hyperscan accepts where they stand.
static const regex_node *widen(hyperscan_printer *state, const regex_node *node, surroundings place) {
    switch (node->kind) {
    case NODE_SEQUENCE:
    case NODE_ALTERNATION:
        return widen_children(state, node, place);
    case NODE_REPEAT:
        return widen_repeat(state, node, place);
    case NODE_GROUP:
        state->exact &= !node->atomic;
        return widen(state, node->children[0], place);
    case NODE_ASSERTION:
        state->exact &= !state->relaxed;
        return state->relaxed ? node_empty() : widen_assertion(state, node, place);
    case NODE_LOOKAROUND:
        state->exact = false;
        return node_empty();
    case NODE_BACKREFERENCE:
        state->exact = false;
        return node_repeat(&state->memory,
                           node_class(&state->memory, char_set_universe(state->pattern->unicode)), 0,
                           REPEAT_UNBOUNDED);
    default:
        return node;
    }
}

// The characters of `length` bytes: exactly, or as their first bytes and any continuation bytes.
static void print_length(hyperscan_printer *state, utf8_level level, uint32_t length, uint64_t copies) {
    const uint64_t size = utf8_level_size(level);
    if (size > FINE_BRANCHES && size * copies > state->branches_left) {
        byte_set leads = {0};
        for (size_t index = 0; index < level.count; index++) {
            byte_set_unite(&leads, &level.branches[index].bytes);
        }
        print_byte_set(&state->out, &leads);
        print_format(&state->out, "[\\x80-\\xbf]{%u}", length - 1);
        state->exact = false;
        return;
    }
    state->branches_left -= size > FINE_BRANCHES ? size * copies : 0;
    print_level(&state->out, level);
}

static bool is_one_byte(const hyperscan_printer *state, const regex_node *node) {
    return node->kind == NODE_CLASS && regex_byte_length(state->pattern, node).max == 1;
}

static void print_class(hyperscan_printer *state, const regex_node *node, uint64_t copies) {
    if (is_one_byte(state, node)) {
        print_char_set(&state->out, node->set);
        return;
    }
    arena scratch = {0};
    const utf8_trie trie = utf8_trie_new(&scratch, node->set, true);
    const bool single = char_set_size(node->set) == 1;
    const char *separator = single ? "" : "(?:";
    for (uint32_t length = 1; length <= COUNT_OF(trie.by_length); length++) {
        if (trie.by_length[length - 1].count) {
            print_text(&state->out, separator);
            print_length(state, trie.by_length[length - 1], length, copies);
            separator = "|";
        }
    }
    print_text(&state->out, single ? "" : ")");
    arena_free(&scratch);
}

static void print_node(hyperscan_printer *state, const regex_node *node, uint64_t copies) {
    static const char *const assertions[] = {
        [ASSERT_LINE_START] = "^",           [ASSERT_LINE_END] = "$",
        [ASSERT_LINE_END_OR_CRLF] = "\\r?$", [ASSERT_WORD_BOUNDARY] = "\\b",
        [ASSERT_NOT_WORD_BOUNDARY] = "\\B",
    };
    printer *out = &state->out;
    if (node->kind == NODE_CLASS) {
        print_class(state, node, copies);
    } else if (node->kind == NODE_ASSERTION) {
        print_text(out, assertions[node->assertion]);
    } else if (node->kind == NODE_REPEAT) {
        const bool bare = is_one_byte(state, node->children[0]);
        print_text(out, bare ? "" : "(?:");
        print_node(state, node->children[0], copies * regex_repeat_copies(node));
        print_text(out, bare ? "" : ")");
        print_quantifier(out, node);
    } else {
        for (size_t index = 0; index < node->child_count; index++) {
            const bool enclosed = node->children[index]->kind == NODE_ALTERNATION;
            print_text(out, index && node->kind == NODE_ALTERNATION ? "|" : "");
            print_text(out, enclosed ? "(?:" : "");
            print_node(state, node->children[index], copies);
            print_text(out, enclosed ? ")" : "");
        }
    }
}

char *print_for_hyperscan(const regex *pattern, const regex_node *tree, bool relaxed, bool *exact) {
    hyperscan_printer state = {
        .pattern = pattern, .relaxed = relaxed, .exact = true, .branches_left = relaxed ? 0 : BRANCH_BUDGET};
    arena *memory = &state.memory;
    state.ascii_word = char_set_intersection(memory, pattern->word, char_set_range(memory, 0, 0x7F));
    const surroundings whole = {
        .at_start = true, .at_end = true, .copies = relaxed ? RELAXED_COPIES : EXACT_COPIES};
    const regex_node *widened = regex_reduce_to_lines(memory, widen(&state, tree, whole));
    if (widened->kind == NODE_EMPTY) {
        // One report a line, where the empty pattern would give one a byte.
        print_text(&state.out, "$");
    } else if (node_is_never(widened)) {
        // Hyperscan refuses a pattern that can never match. This one cannot in a text that ends in LF.
        print_text(&state.out, "\\xff\\z");
    } else {
        print_node(&state, widened, 1);
    }
    *exact = state.exact;
    arena_free(memory);
    return state.out.text;
}
