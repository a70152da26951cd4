#include "core/match/text_matcher.h"

#include <string.h>

#include "core/match/bitstream_matcher.h"

enum { MOST_BITSTREAM_ALTERNATIVES = 64 };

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
    line_matcher *matcher =
        long_alternation(pattern) ? hyperscan_matcher_new(pattern, invert, isa, error) : NULL;
    return matcher ? matcher : exact_matcher_new(pattern, invert, isa, error);
}
