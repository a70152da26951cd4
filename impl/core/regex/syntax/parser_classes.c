// Makes the nodes that depend on what a character is: classes, literals and word assertions.
#include <string.h>

#include "core/regex/syntax/parser.h"
#include "core/regex/unicode/utf8_trie.h"

static char_set ascii_part(arena *owner, char_set set) {
    return char_set_intersection(owner, set, char_set_range(owner, 0, 0x7F));
}

unicode_flavor parser_flavor(const parser *state) {
    return state->options->syntax == SYNTAX_PERL ? UNICODE_PERL
           : state->options->gnu                 ? UNICODE_LIBC
                                                 : UNICODE_STANDARD;
}

char_set parser_dot(parser *state, bool without_newline) {
    const char_set all = char_set_universe(!state->flags.bytes);
    return state->options->null_data && !without_newline
               ? char_set_union(&state->scratch, all, char_set_range(&state->scratch, '\n', '\n'))
               : all;
}

char_set parser_fold(parser *state, char_set set) {
    return state->flags.ignore_case
               ? unicode_close_over_case(&state->scratch, set, parser_flavor(state), state->flags.bytes)
               : set;
}

static char_set property_named(const char *name) {
    char_set set = {0};
    unicode_property(name, strlen(name), UNICODE_STANDARD, &set, &(bool){false});
    return set;
}

// Perl and GNU grep do not fold a named class. They widen those that name one case.
static char_set without_case(const parser *state, char_set set) {
    static const char *const letters[] = {"Lu", "Ll", "Lt"}, *const classes[] = {"upper", "lower"};
    for (size_t index = 0; !state->options->gnu && index < COUNT_OF(letters); index++) {
        if (char_set_equal(set, property_named(letters[index]))) {
            return property_named("LC");
        }
    }
    const unicode_flavor flavor = parser_flavor(state);
    for (size_t index = 0; index < COUNT_OF(classes); index++) {
        char_set one_case, both;
        if (unicode_posix_class(classes[index], 5, flavor, &one_case) && char_set_equal(set, one_case)) {
            return flavor == UNICODE_LIBC && unicode_posix_class("alpha", 5, flavor, &both)
                       ? both
                       : property_named("Cased");
        }
    }
    return set;
}

char_set parser_property(parser *state, char_set set, bool negated, bool ascii) {
    const bool folds = parser_flavor(state) == UNICODE_STANDARD;
    set = state->flags.ignore_case && !folds ? without_case(state, set) : set;
    set = ascii || state->flags.bytes ? ascii_part(&state->scratch, set) : set;
    set = folds ? parser_fold(state, set) : set;
    return negated ? char_set_difference(&state->scratch, parser_dot(state, false), set) : set;
}

// Adds an alternative for each branch of `level`.
static void spell_level(arena *memory, utf8_level level, node_list *alternatives) {
    for (size_t index = 0; index < level.count; index++) {
        const utf8_branch *branch = &level.branches[index];
        char_set_builder bytes = {0};
        for (uint32_t byte = 0; byte < 256; byte++) {
            if (byte_set_has(&branch->bytes, byte)) {
                char_set_add_range(&bytes, byte, byte);
            }
        }
        node_list sequence = {0}, rest = {0};
        node_list_add(&sequence, node_class(memory, char_set_build(memory, &bytes)));
        if (branch->next.count) {
            spell_level(memory, branch->next, &rest);
            node_list_add(&sequence, node_list_finish(memory, &rest, NODE_ALTERNATION));
        }
        node_list_add(alternatives, node_list_finish(memory, &sequence, NODE_SEQUENCE));
    }
}

// Unicode characters within a tree over bytes.
static const regex_node *spell_in_bytes(parser *state, char_set set) {
    const utf8_trie trie = utf8_trie_new(&state->scratch, set, true);
    node_list alternatives = {0};
    for (size_t index = 0; index < COUNT_OF(trie.by_length); index++) {
        spell_level(&state->result->memory, trie.by_length[index], &alternatives);
    }
    return node_list_finish(&state->result->memory, &alternatives, NODE_ALTERNATION);
}

const regex_node *parser_class(parser *state, char_set set) {
    const char_set universe = char_set_universe(!state->flags.bytes);
    if (state->options->null_data) {
        const char_set nul = char_set_range(&state->scratch, 0, 0);
        set = (char_set_has(set, '\n') ? char_set_union : char_set_difference)(&state->scratch, set, nul);
    }
    if (!char_set_within(set, universe)) {
        set = char_set_intersection(&state->scratch, set, universe);
    }
    const bool is_ascii = !set.count || set.ranges[set.count - 1].last < 0x80;
    const bool spelled = !is_ascii && !state->flags.bytes && !state->result->unicode;
    state->needs_bytes |= !is_ascii && state->flags.bytes;
    class_cache *cache = &state->classes[spelled];
    const size_t number = set_table_find(&cache->sets, set);
    if (number == cache->sets.count) {
        arena *memory = &state->result->memory;
        set.ranges = arena_copy(memory, set.ranges, set.count, sizeof *set.ranges);
        set_table_add(&cache->sets, set);
        node_list_add(&cache->nodes, spelled ? spell_in_bytes(state, set) : node_class(memory, set));
    }
    arena_free(&state->scratch);
    return cache->nodes.items[number];
}

const regex_node *parser_literal(parser *state, uint32_t character) {
    const regex_node *uncached = NULL;
    const regex_node **node =
        character < 0x80 ? &state->ascii_literals[state->flags.bytes][state->flags.ignore_case][character]
                         : &uncached;
    if (!*node) {
        const char_range range = {character, character};
        *node = parser_class(state, parser_fold(state, (char_set){&range, 1}));
    }
    return *node;
}

const regex_node *parser_look(parser *state, const regex_node *child, bool behind, bool negated) {
    state->result->regular = false;
    return node_new(&state->result->memory,
                    (regex_node){.kind = NODE_LOOKAROUND, .behind = behind, .negated = negated}, child);
}

// A tree has one set of word characters. Where that is Unicode's, an ASCII assertion looks around.
static const regex_node *look_for_ascii_words(parser *state, assertion_kind assertion) {
    // The pairs that hold, of the characters before and after: w is a word character, and - any other.
    static const char *const sides[] = {[ASSERT_WORD_BOUNDARY] = "w--w",  [ASSERT_NOT_WORD_BOUNDARY] = "ww--",
                                        [ASSERT_WORD_START] = "-w",       [ASSERT_WORD_END] = "w-",
                                        [ASSERT_NO_WORD_BEFORE] = "-w--", [ASSERT_NO_WORD_AFTER] = "w---"};
    arena *memory = &state->result->memory;
    const regex_node *word = node_class(memory, ascii_part(memory, state->result->word));
    node_list alternatives = {0};
    for (const char *pair = sides[assertion]; *pair; pair += 2) {
        node_list_add(&alternatives,
                      node_pair(memory, NODE_SEQUENCE, parser_look(state, word, true, pair[0] != 'w'),
                                parser_look(state, word, false, pair[1] != 'w')));
    }
    return node_list_finish(memory, &alternatives, NODE_ALTERNATION);
}

const regex_node *parser_word_assertion(parser *state, size_t start, assertion_kind assertion) {
    const bool ascii = state->flags.bytes || state->flags.ascii;
    state->has_ascii_words |= ascii;
    state->has_unicode_words |= !ascii;
    if (!ascii && !state->result->unicode && !state->options->gnu) {
        parser_fail(state, start, "where (?-u) matches bytes above 127, word boundaries need (?-u) too");
        return NULL;
    }
    return ascii && !state->words_are_ascii ? look_for_ascii_words(state, assertion)
                                            : node_assertion(assertion);
}
