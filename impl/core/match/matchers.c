#include "core/match/matchers.h"

#include <string.h>

#include "core/match/bitstream/matcher.h"
#include "core/regex/passes.h"

// Beyond this many, plain strings go to their own matcher and other alternatives to Hyperscan.
enum { MOST_BITSTREAM_ALTERNATIVES = 64 };
// That matcher skips most of the text when all strings are long, and then wins sooner.
enum { MOST_LONG_BITSTREAM_STRINGS = 16, LONG_STRING = 7 };
// On average, once case beyond ASCII and small classes are multiplied out.
enum { FORMS_OF_A_STRING = 16 };

static line_matcher *bitstream_text_matcher_new(const regex *pattern, bool invert, cpu_isa isa,
                                                cz_error *error) {
    const symbol_alphabet text = alphabet_of_text();
    return bitstream_matcher_new(pattern, pattern->lines, &text, invert, isa, error);
}

static const struct {
    const char *name;
    text_matcher_factory *create;
} matchers[] = {
    {"bitstream", bitstream_text_matcher_new},
    {"hyperscan", hyperscan_matcher_new},
    {"pcre2", pcre2_matcher_new},
    {"strings", strings_matcher_new},
};

line_matcher *exact_matcher_new(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    line_matcher *matcher = bitstream_text_matcher_new(pattern, invert, isa, error);
    return matcher ? matcher
                   : (pattern->regular ? dfa_matcher_new : pcre2_matcher_new)(pattern, invert, isa, error);
}

const regex_node *long_alternation(const regex *pattern) {
    const regex_node *tree = pattern->lines;
    if (tree->kind == NODE_SEQUENCE && tree->child_count == 3 && tree->children[0]->kind == NODE_ASSERTION &&
        tree->children[2]->kind == NODE_ASSERTION) {
        tree = tree->children[1];
    }
    return pattern->regular && tree->kind == NODE_ALTERNATION &&
                   tree->child_count > MOST_BITSTREAM_ALTERNATIVES
               ? tree
               : NULL;
}

static size_t count_alternatives(const regex_node *tree) {
    return tree->kind == NODE_ALTERNATION ? tree->child_count : 1;
}

bool strings_of_list(arena *owner, const regex *pattern, const regex_node *list, string_set *strings,
                     bool *caseless) {
    if (!pattern->regular || regex_nullable(list)) {
        return false;
    }
    const regex_node *folded = regex_lower_ascii(owner, list);
    *caseless = folded != NULL;
    return regex_strings(owner, pattern, folded ? folded : list, FORMS_OF_A_STRING * count_alternatives(list),
                         strings);
}

const char *text_matcher_name(size_t index) {
    return index < COUNT_OF(matchers) ? matchers[index].name : NULL;
}

line_matcher *text_matcher_new(const char *name, const regex *pattern, bool invert, cpu_isa isa,
                               cz_error *error) {
    for (size_t index = 0; name && index < COUNT_OF(matchers); index++) {
        if (strcmp(name, matchers[index].name) == 0) {
            return matchers[index].create(pattern, invert, isa, error);
        }
    }
    const size_t most = regex_byte_length(pattern, pattern->lines).min >= LONG_STRING
                            ? MOST_LONG_BITSTREAM_STRINGS
                            : MOST_BITSTREAM_ALTERNATIVES;
    line_matcher *matcher =
        count_alternatives(pattern->lines) > most ? strings_matcher_new(pattern, invert, isa, error) : NULL;
    if (!matcher && long_alternation(pattern)) {
        matcher = hyperscan_matcher_new(pattern, invert, isa, error);
    }
    return matcher ? matcher : exact_matcher_new(pattern, invert, isa, error);
}
