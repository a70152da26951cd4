// Formats stack: the text of one may be a file of another.
#pragma once

#include "core/format/format.h"
#include "core/format/layer.h"

enum { MOST_LAYERS = 8 };

typedef struct {
    format_kind formats[MOST_LAYERS]; // the outermost first
    layer *layers[MOST_LAYERS];
    size_t count;
} format_stack;

// Opens `from`, which is a `format`, and then whatever its text turns out to be, until that is plain. On
// success, stack_close must follow.
bool stack_open(format_stack *self, input *from, format_kind format, format_clues clues,
                const source_options *options, cz_error *error);
// The innermost text.
static inline layer *stack_top(const format_stack *self) {
    return self->layers[self->count - 1];
}
// `failure` is NULL, or the error that reading has ended in. Damage is then told which layer it is in.
void stack_close(format_stack *self, cz_error *failure);
