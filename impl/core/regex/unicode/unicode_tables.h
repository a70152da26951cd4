// The tables that tools/unicode_tables.c generates from the Unicode Character Database. They hold no
// pointers, so loading them needs no relocation. Use them through unicode.h.
#pragma once

#include <string.h>

#include "core/regex/char_set.h"

enum { UNICODE_NAME_SIZE = 52 };

typedef enum {
    PROPERTY_BINARY,
    PROPERTY_CATEGORY,
    PROPERTY_SCRIPT,
    PROPERTY_SCRIPT_EXTENSIONS,
    PROPERTY_BLOCK,
    PROPERTY_GRAPHEME_BREAK,
    PROPERTY_WORD_BREAK,
    PROPERTY_SENTENCE_BREAK,
    PROPERTY_POSIX, // the compatibility classes of UTS #18, Annex C
    PROPERTY_PERL,  // those of them that Perl defines otherwise
    PROPERTY_LIBC,  // those that glibc's UTF-8 locales define otherwise
    PROPERTY_WIDTH, // "wide": the characters that take two columns
} property_kind;

typedef struct {
    property_kind kind;
    char name[UNICODE_NAME_SIZE];      // in loose form
    uint32_t first_range, range_count; // in unicode_ranges
} unicode_name;

// Characters with the same simple case folding, or the same capital, form a cycle through `next`.
typedef struct {
    uint32_t character, next;
} unicode_case_link;

extern const char unicode_data_version[];
extern const char_range unicode_ranges[];
extern const unicode_name unicode_names[]; // in unicode_compare_names order
extern const size_t unicode_name_count;
extern const unicode_case_link unicode_case_links[]; // ascending by character
extern const size_t unicode_case_link_count;
extern const unicode_case_link unicode_capital_links[]; // likewise
extern const size_t unicode_capital_link_count;

// Writes the form in which names are compared (UAX #44, LM3): lower case, without spaces, `_` and `-`.
// False when no table can hold such a name.
static inline bool unicode_loose_name(const char *text, size_t length, char name[UNICODE_NAME_SIZE]) {
    size_t used = 0;
    for (size_t index = 0; index < length; index++) {
        const char letter = text[index];
        if (letter == ' ' || letter == '\t' || letter == '_' || letter == '-') {
            continue;
        }
        if (letter == '\0' || used == UNICODE_NAME_SIZE - 1) {
            return false;
        }
        name[used++] = (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
    }
    name[used] = '\0';
    return true;
}

static inline int unicode_compare_names(const void *left, const void *right) {
    const unicode_name *a = left, *b = right;
    return a->kind != b->kind ? (a->kind > b->kind) - (a->kind < b->kind) : strcmp(a->name, b->name);
}
