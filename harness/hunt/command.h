// Search commands that are drawn at random, and the simpler ones that each can be shrunk to.
#pragma once

#include "harness/corpus/corpus.h"

// A corpus with lines of one kind.
typedef struct hunting_text {
    corpus text;
    const char *request;                 // as the user named the corpus
    uint64_t shortest_line;              // that its lines were joined to, or 0
    const struct hunting_text *unjoined; // if they were
    string_list words;                   // a sample
} hunting_text;

typedef struct {
    const hunting_text *text;
    const char *format;
    string_list flags;
    string_list *patterns; // each a list of pieces, of which any may be left out
    size_t pattern_count;
} drawn_command;

// Fails if the text has no words.
bool hunting_text_sample(arena *owner, hunting_text *self, cz_error *error);

// Its flags and patterns mean the same to czgrep and ripgrep. A state gives the same command on every
// machine.
drawn_command command_draw(arena *owner, uint64_t *state, const hunting_text *texts, size_t text_count);
// The flags and the patterns.
string_list command_arguments(arena *owner, const drawn_command *self);
// Sets `*simpler` to the command's simplification of that number. Returns false past the last.
bool command_simplify(arena *owner, const drawn_command *self, size_t number, drawn_command *simpler);
