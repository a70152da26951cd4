// The form of grep's output: prefixes, colours, and matches by themselves.
#pragma once

#include "core/base/buffer.h"
#include "core/base/output.h"
#include "core/match/spans.h"
#include "output/colors.h"

// Zeroed options print bare lines.
typedef struct {
    bool line_numbers, byte_offsets, only_matching;
    bool invert;         // selected lines are those that do not match
    bool null_names;     // -Z
    bool null_data;      // -z: lines come with NUL and LF swapped
    color_scheme colors; // all empty without --color
} line_style;

static inline bool style_needs_spans(const line_style *style) {
    return style->only_matching || style->colors.selected_match[0] || style->colors.context_match[0];
}

typedef struct {
    const line_style *style;
    output *out;
    const char *name;   // printed before each line, unless NULL
    span_finder *spans; // if the style needs them
    buffer swapped;
} line_writer;

typedef struct {
    const uint8_t *text;
    size_t length; // with the LF
    uint64_t number, offset;
    bool added_newline;
} text_line;

bool write_line(line_writer *self, const text_line *line, bool selected, cz_error *error);
// A file's name, and after it `separator`, or NUL under -Z.
void write_name(const line_style *style, output *out, const char *name, char separator);
void write_group_separator(const line_style *style, output *out, const char *separator);
