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
    bool aligns;         // -T
    bool name_is_prefix; // as bzgrep has it: a plain name and a colon before every line, even a separator
    bool withholds_invalid_text; // a line, or under -o a match, that is not UTF-8 is not printed
    color_scheme colors;         // all empty without --color
} line_style;

static inline bool style_needs_spans(const line_style *style) {
    return style->only_matching || style->colors.selected_match.length || style->colors.context_match.length;
}

static inline uint32_t digit_count(uint64_t number) {
    uint32_t count = 1;
    for (; number > 9; number /= 10) {
        count++;
    }
    return count;
}

typedef struct {
    const line_style *style;
    output *out;
    const char *name;      // printed before each line, unless NULL
    span_finder *spans;    // if the style needs them
    uint32_t number_width; // under -T
    bool withheld_invalid_text;
    span_hints hints; // for the lines of the current batch
    buffer swapped;
} line_writer;

typedef struct {
    const uint8_t *text; // padded like a buffer
    size_t length;       // with the LF
    uint64_t number, offset;
    bool added_newline;
} text_line;

// Whether the style lets these bytes be printed. If not, that is noted.
bool may_write(line_writer *self, const uint8_t *text, size_t length);
bool write_line(line_writer *self, const text_line *line, bool selected, cz_error *error);
// A file's name, and after it `separator`, or NUL under -Z.
void write_name(const line_style *style, output *out, const char *name, char separator);
// `name` may be NULL.
void write_group_separator(const line_style *style, output *out, const char *name, const char *separator);
