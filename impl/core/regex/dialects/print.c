#include "core/regex/dialects/print.h"

#include "core/regex/dialects/printer.h"

char *regex_print(const regex *pattern, const regex_node *tree, regex_dialect dialect, bool *exact) {
    bool unwanted;
    exact = exact ? exact : &unwanted;
    return dialect == DIALECT_PCRE2
               ? print_for_pcre2(pattern, tree, exact)
               : print_for_hyperscan(pattern, tree, dialect == DIALECT_HYPERSCAN_RELAXED, exact);
}
