// Reads a file of the Unicode Character Database: lines of fields between semicolons (UAX #44, 4.2).
// This runs during the build, so any failure ends the program with a message.
#pragma once

#include <stdio.h>

#include "core/regex/char_set.h"

enum { UCD_MAX_FIELDS = 15 };

typedef struct {
    FILE *stream;
    char *line;
    size_t capacity;
    char *fields[UCD_MAX_FIELDS]; // of the current line, trimmed
    size_t field_count;
    char version[16]; // from the heading, once a line has been read
} ucd_file;

_Noreturn void ucd_fail(const char *subject, const char *cause);

ucd_file ucd_open(const char *directory, const char *name);
// Moves to the next line that has data. At the end it closes the file and returns false.
bool ucd_next(ucd_file *file);
// Reads "0041" or "0041..005A".
char_range ucd_range(const char *field);
