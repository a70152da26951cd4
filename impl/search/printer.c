#include "search/printer.h"

#include "core/base/bitmap.h"

static void see_opening(void *context, const uint8_t *text, size_t length) {
    line_printer *self = context;
    self->binary |= !self->options->binary_as_text && memchr(text, '\0', length);
}

static bool print_line(line_printer *self, const uint8_t *line, size_t length, uint64_t number) {
    see_opening(self, line, length);
    if (self->binary) {
        self->withheld = true;
        return false;
    }
    if (self->name) {
        output_text(self->out, self->name);
        output_text(self->out, ":");
    }
    if (self->options->line_numbers) {
        output_number(self->out, number);
        output_text(self->out, ":");
    }
    output_bytes(self->out, line, length);
    return true;
}

static sink_status print_lines(void *context, const line_batch *batch, cz_error *error) {
    line_printer *self = context;
    uint64_t number = batch->lines_before;
    for (size_t at = batch->begin; at < batch->end;) {
        size_t begin = at, last = batch->end - 1;
        if (batch->marks) {
            last = bitmap_next(batch->marks, at, batch->end);
            if (last == batch->end) {
                break;
            }
            begin = bitmap_after_last(batch->line_ends, at, last);
            number += self->options->line_numbers ? bitmap_count(batch->line_ends, at, begin) : 0;
        }
        if (!print_line(self, batch->text + begin, last + 1 - begin, ++number)) {
            break;
        }
        at = last + 1;
    }
    if (!(self->options->line_buffered ? output_flush(self->out, error) : output_check(self->out, error))) {
        return SINK_FAILED;
    }
    return self->withheld ? SINK_ENOUGH : SINK_MORE;
}

void printer_init(line_printer *self, const print_options *options, output *out, const char *name) {
    *self = (line_printer){.sink = {.context = self, .opening = see_opening, .lines = print_lines},
                           .options = options,
                           .out = out,
                           .name = name};
}
