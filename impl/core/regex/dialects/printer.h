// What the dialects of print.h share: a growing string, and the syntax that Hyperscan and PCRE2 agree on.
#pragma once

#include "core/base/error.h"
#include "core/regex/dialects/print.h"
#include "core/regex/unicode/utf8_trie.h"

// A zeroed printer is empty. After any call `text` ends in NUL, and is the caller's to free().
typedef struct {
    char *text;
    size_t length, capacity;
} printer;

void print_text(printer *out, const char *text);
// For short texts: up to 63 bytes.
PRINTF_LIKE(2) void print_format(printer *out, const char *format, ...);
// Each of these two prints one atom.
void print_char_set(printer *out, char_set set);
void print_byte_set(printer *out, const byte_set *set);
// The branches of `level` as alternatives, without enclosing parentheses.
void print_level(printer *out, utf8_level level);
void print_quantifier(printer *out, const regex_node *repeat);

char *print_for_hyperscan(const regex *pattern, const regex_node *tree, bool relaxed, bool *exact);
char *print_for_pcre2(const regex *pattern, const regex_node *tree, bool *exact);
