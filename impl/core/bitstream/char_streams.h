// The class streams of a set of characters, and of assertions.
#pragma once

#include "core/bitstream/class_graph.h"

typedef struct char_streams {
    uint32_t length;   // in bytes, if all members have the same; otherwise 0
    uint32_t weight;   // a guess at how common the members are in text
    class_id first;    // marks each member's first byte
    class_id final;    // its last byte
    class_id nonfinal; // at least its bytes before the last, and no last byte: the thesis's NonFinal
    // The cheapest stream that marks members of known length, and which of their bytes it marks.
    class_id anchor;
    uint32_t anchor_offset;
} char_streams;

typedef struct {
    class_graph graph;
    const regex *pattern;
    intern_table sets; // of char_set, told apart by address
    char_streams *streams;
    size_t capacity;
    arena memory;
} char_compiler;

char_compiler char_compiler_new(const regex *pattern, const symbol_alphabet *alphabet);
// Moves the class graph into the program.
void char_compiler_finish(char_compiler *self, stream_program *program);

char_streams streams_of_set(char_compiler *self, char_set set);
// Marks the positions where the assertion holds.
class_id stream_of_assertion(char_compiler *self, assertion_kind assertion);
class_id stream_of_line_ends(char_compiler *self);
// For a word assertion, on the text itself.
word_shortcut shortcut_of_assertion(char_compiler *self, assertion_kind assertion);
