// A writer gives one text's answer its form. It is told of the text's begin, of each line to print, and of
// its end.
#pragma once

#include "core/base/buffer.h"
#include "core/base/output.h"
#include "core/base/utf8.h"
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

// What is known of a text before it is searched.
typedef struct {
    const char *name;
    bool shows_name; // with each line or count
    uint64_t size;   // 0 if it is not known
} text_heading;

typedef struct {
    uint64_t selected;
    bool has_line; // there is a selected line, whatever came after it
    bool is_final; // the count can be stated
} text_outcome;

// Start from the first five fields.
typedef struct {
    const struct writer_methods *methods;
    const line_style *style;
    output *out;
    text_heading heading;
    span_finder *spans; // if the style needs them
    // `begin` sets these two.
    bool is_verbatim;      // a line is written just as it stands, so a run of them may go straight to `out`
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

// Any may be NULL. Workers make more writers for one text's drafts (draft.h), so `begin` writes nothing.
typedef struct writer_methods {
    void (*begin)(line_writer *self);
    bool (*line)(line_writer *self, const text_line *line, bool selected, cz_error *error);
    // Between two groups of lines. Between two files, the writer has no heading.
    void (*separate)(const line_writer *self, const char *separator);
    void (*end)(const line_writer *self, const text_outcome *outcome);
} writer_methods;

// As GNU grep writes by default, and with -c, -l, -L and -q.
extern const writer_methods lines_writer, counts_writer, matching_files_writer, other_files_writer,
    quiet_writer;

// Whether the style lets these bytes be printed. If not, that is noted.
static inline bool may_write(line_writer *self, const uint8_t *text, size_t length) {
    const bool valid = !self->style->withholds_invalid_text || utf8_is_valid(text, length);
    self->withheld_invalid_text |= !valid;
    return valid;
}
