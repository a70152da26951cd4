// Prints a tree for another library's compiler, so that the library's own reading of classes, case and
// anchors never shows. The caller removes a byte-order mark from the text.
#pragma once

#include "core/regex/tree.h"

typedef enum {
    // Bytes. Compile with HS_FLAG_MULTILINE | HS_FLAG_ALLOWEMPTY, and scan whole lines that each end in LF.
    // No match holds an LF, so a match that ends at offset n is in the line that has byte n; one at the very
    // end
    // of the text is in no line. An LF added after a final CR makes a CRLF of it, so such a line needs
    // confirming.
    // What Hyperscan cannot express, or would take too long to compile, is widened.
    DIALECT_HYPERSCAN,
    // The same, for when Hyperscan refuses that: no assertions, small repeat counts, coarse multi-byte
    // classes.
    DIALECT_HYPERSCAN_RELAXED,
    // Compile with regex_pcre2_options. The subject is one line, with its LF if it has one.
    DIALECT_PCRE2,
} regex_dialect;

// Returns a string to free(). `tree` is pattern->root, pattern->lines, or any regular tree over its
// characters. For Hyperscan, `*exact` is false when the result may select more lines than `tree`; it never
// selects fewer. For PCRE2 it is false in one case only: `tree` can match the empty string and has either a
// caseless back-reference or a look-behind of several characters whose length in bytes varies. An empty match
// next to invalid UTF-8 may then be missed. `exact` may be NULL.
char *regex_print(const regex *pattern, const regex_node *tree, regex_dialect dialect, bool *exact);

// The options for pcre2_compile that go with the same pattern and tree.
uint32_t regex_pcre2_options(const regex *pattern, const regex_node *tree);
