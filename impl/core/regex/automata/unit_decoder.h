// A deterministic machine that turns bytes into a program's units. It waits inside a character, and after a
// CR when the pattern cares for CRLF. Its node 0 lies between units.
#pragma once

#include "core/base/intern.h"
#include "core/regex/automata/unit_program.h"

// As a byte, the end of a text whose last line has no LF.
enum { END_OF_TEXT = 256 };

typedef struct {
    const unit_program *program;
    intern_table nodes;
    uint32_t first_step[256];
} unit_decoder;

typedef struct {
    uint32_t node, count;
    uint32_t units[4]; // each byte of a broken character is one
} decoded_units;

void unit_decoder_init(unit_decoder *self, const unit_program *program);
void unit_decoder_release(unit_decoder *self);
decoded_units unit_decoder_step(const unit_decoder *self, uint32_t node, uint32_t byte);
