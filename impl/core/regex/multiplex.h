// Class multiplexing (thesis 3.3): numbers the groups of characters that a pattern cannot tell apart, so
// that n bit streams of codes stand for up to 2^n classes.
#pragma once

#include "core/regex/byte_set.h"
#include "core/regex/tree.h"

// LF always has a code of its own, and that code is 0.
enum { NEWLINE_CODE = 0 };

typedef struct {
    uint8_t code_of[256];
    uint32_t code_count; // at least 2
    uint32_t streams;    // the bits of a code: the thesis's "multiplexed BCC"
} byte_alphabet;

// Keeps apart all that a matcher of `tree` must: every branch in the utf8_trie of each class; for a word
// assertion the trie of pattern->word, and the trie of all characters if the assertion can hold between
// two non-word characters; CR for ASSERT_LINE_END_OR_CRLF.
byte_alphabet multiplex_bytes(const regex *pattern, const regex_node *tree);

typedef struct {
    uint32_t first; // the run ends where the next begins
    uint32_t code;
} char_run;

typedef struct {
    const char_run *runs; // ascending from character 0; neighbours have different codes
    size_t run_count;
    uint32_t other_code; // characters in no class, surrogates and invalid bytes; it always exists
    uint32_t code_count;
    uint32_t streams; // the thesis's "multiplexed CC"
} char_alphabet;

// The same over whole characters: the classes of `tree`, pattern->word and CR where assertions need them.
char_alphabet multiplex_characters(arena *owner, const regex *pattern, const regex_node *tree);
const char_run *char_run_of(const char_alphabet *codes, uint32_t character);
