#include "output/line_format.h"

#include "core/base/bits.h"
#include "core/base/utf8.h"
#include "core/format/encoding/recode.h"

ALWAYS_INLINE void begin_color(output *out, const color *shade) {
    if (shade->length) {
        output_padded(out, shade->text, shade->length);
    }
}

ALWAYS_INLINE void end_color(const line_style *style, output *out, const color *shade) {
    if (shade->length) {
        begin_color(out, &style->colors.end);
    }
}

ALWAYS_INLINE void write_colored(const line_style *style, output *out, const color *shade, const void *text,
                                 size_t length) {
    begin_color(out, shade);
    output_bytes(out, text, length);
    end_color(style, out, shade);
}

void write_name(const line_style *style, output *out, const char *name, char separator) {
    if (style->name_is_prefix && separator != '\n') {
        output_text(out, name);
        output_text(out, ":");
        return;
    }
    write_colored(style, out, &style->colors.name, name, strlen(name));
    const bool plain = style->null_names || separator == '\n';
    write_colored(style, out, plain ? &(color){0} : &style->colors.separator,
                  style->null_names ? "" : &separator, 1);
}

void write_group_separator(const line_style *style, output *out, const char *name, const char *separator) {
    if (name && style->name_is_prefix) {
        write_name(style, out, name, ':');
    }
    write_colored(style, out, &style->colors.separator, separator, strlen(separator));
    output_text(out, "\n");
}

static inline void write_number(const line_writer *self, const color *shade, uint64_t number,
                                char separator) {
    begin_color(self->out, shade);
    for (uint32_t width = self->number_width ? digit_count(number) : 0; width < self->number_width; width++) {
        output_text(self->out, " ");
    }
    output_number(self->out, number);
    end_color(self->style, self->out, shade);
    write_colored(self->style, self->out, &self->style->colors.separator, &separator, 1);
}

static void write_prefix(const line_writer *self, uint64_t number, uint64_t offset, char separator,
                         bool has_text) {
    const line_style *style = self->style;
    if (self->name) {
        write_name(style, self->out, self->name, separator);
    }
    if (style->line_numbers) {
        write_number(self, &style->colors.number, number, separator);
    }
    if (style->byte_offsets) {
        write_number(self, &style->colors.offset, offset, separator);
    }
    if (style->aligns && has_text &&
        ((self->name && !style->name_is_prefix) || style->line_numbers || style->byte_offsets)) {
        output_text(self->out, "\t");
    }
}

bool may_write(line_writer *self, const uint8_t *text, size_t length) {
    const bool valid = !self->style->withholds_invalid_text || utf8_is_valid(text, length);
    self->withheld_invalid_text |= !valid;
    return valid;
}

// Writes `text`, the line as it is shown, up to the end of its last match, and sets `*done` to that.
static bool write_matches(line_writer *self, const text_line *line, const uint8_t *text,
                          const color *line_color, const color *match_color, size_t *done, cz_error *error) {
    const line_style *style = self->style;
    const bool has_prefix = self->name || style->line_numbers || style->byte_offsets;
    output *out = self->out;
    spans_set_line(self->spans, line->text, line->length - line->added_newline, self->hints);
    for (size_t span[2]; spans_next(self->spans, span, error); *done = span[1]) {
        if (span[0] == SIZE_MAX ||
            (style->only_matching && !may_write(self, text + span[0], span[1] - span[0]))) {
            return true;
        }
        if (!style->only_matching) {
            begin_color(out, line_color);
            output_padded(out, text + *done, span[0] - *done);
        } else if (has_prefix) {
            write_prefix(self, line->number, line->offset + span[0], style->invert ? '-' : ':', true);
        }
        begin_color(out, match_color);
        output_padded(out, text + span[0], span[1] - span[0]);
        end_color(style, out, match_color);
        if (style->only_matching) {
            output_bytes(out, text + line->length - 1, 1);
        }
    }
    return false;
}

bool write_line(line_writer *self, const text_line *line, bool selected, cz_error *error) {
    const line_style *style = self->style;
    const color_scheme *colors = &style->colors;
    const uint8_t *text = line->text;
    if (style->null_data) {
        self->swapped.length = 0;
        if (!buffer_append(&self->swapped, text, line->length, error)) {
            return false;
        }
        swap_nul_and_newline(self->swapped.bytes, line->length);
        text = self->swapped.bytes;
    }
    if (!style->only_matching) {
        write_prefix(self, line->number, line->offset, selected ? ':' : '-', line->length > 1);
    }
    const color *line_color =
        selected != (style->invert && colors->reversed) ? &colors->selected_line : &colors->context_line;
    const color *match_color = selected ? &colors->selected_match : &colors->context_match;
    size_t done = 0;
    if (selected != style->invert && (style->only_matching || match_color->length) &&
        !write_matches(self, line, text, line_color, match_color, &done, error)) {
        return false;
    }
    if (style->only_matching) {
        return true;
    }
    const size_t body = line->length - 1 - (line->length > 1 && text[line->length - 2] == '\r');
    if (line_color->length && body > done) {
        write_colored(style, self->out, line_color, text + done, body - done);
        done = body;
    }
    output_bytes(self->out, text + done, line->length - done);
    return true;
}
