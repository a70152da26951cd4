#include "core/format/stack.h"

#include <string.h>

bool stack_open(format_stack *self, input *from, format_kind format, format_clues clues,
                const source_options *options, cz_error *error) {
    clues.is_nested = true;
    for (self->count = 0; self->count < MOST_LAYERS;) {
        layer *top = layer_new(format_open(format, from, options), self->count ? stack_top(self) : NULL);
        self->formats[self->count] = format;
        self->layers[self->count++] = top;
        clues.name_length -= suffix_length(format_at(format), &clues);
        from = layer_text(top);
        if (!format_detect_with(from, clues, 0, &format, error)) {
            // The text before a failure is still to be searched, and the failure will come again.
            if (layer_has_failed(top) && from->offset == 0) {
                return true;
            }
            stack_close(self, NULL);
            return false;
        }
        if (format == FORMAT_PLAIN) {
            return true;
        }
    }
    stack_close(self, NULL);
    return error_set(error, ERROR_UNSUPPORTED, "the file is compressed or archived more than %d times over",
                     MOST_LAYERS);
}

void stack_close(format_stack *self, cz_error *failure) {
    size_t damaged = 0;
    while (damaged + 1 < self->count && !layer_has_failed(self->layers[damaged])) {
        damaged++;
    }
    if (failure && failure->kind == ERROR_DAMAGED && damaged) {
        const size_t used = strlen(failure->message);
        snprintf(failure->message + used, sizeof failure->message - used,
                 " (the offset is in the %s file that the %s file holds)",
                 format_name(self->formats[damaged]), format_name(self->formats[damaged - 1]));
    }
    source_free(layer_source(stack_top(self)));
}
