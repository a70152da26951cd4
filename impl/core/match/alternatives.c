#include "core/match/alternatives.h"

#include "core/regex/passes.h"

// On average, once case beyond ASCII and small classes are multiplied out.
enum { FORMS_OF_A_STRING = 16 };

size_t count_alternatives(const regex_node *tree) {
    return tree->kind == NODE_ALTERNATION ? tree->child_count : 1;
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
