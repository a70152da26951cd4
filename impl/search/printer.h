// Prints one file's selected lines as GNU grep does.
#pragma once

#include "core/base/output.h"
#include "core/match/sink.h"

typedef struct {
    bool line_numbers;
    bool binary_as_text;
    bool line_buffered;
} print_options;

typedef struct {
    line_sink sink;
    const print_options *options;
    output *out;
    const char *name; // printed before each line, unless NULL
    // A file is binary from a NUL in its opening, or in a line to be printed. Its first selected line after
    // that is withheld, and ends the search.
    bool binary, withheld;
} line_printer;

// `self` must not move while its sink is in use.
void printer_init(line_printer *self, const print_options *options, output *out, const char *name);
