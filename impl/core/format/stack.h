// Formats stack: the text of one may be a file of another.
#pragma once

#include "core/format/format.h"
#include "core/format/layer.h"

// Of compression and archives together.
enum { MOST_LAYERS = 8 };

typedef struct {
    format_kind formats[MOST_LAYERS]; // the outermost first
    layer *layers[MOST_LAYERS];
    size_t count;
    input *text;       // the last layer's, or without any the input itself
    format_kind inner; // of that text: plain, or an archive that was left closed
} format_stack;

// Opens `from`, which is a `format`, and then whatever its text turns out to be, until that is plain. There
// is at least one layer. On success, stack_close must follow.
bool stack_open(format_stack *self, input *from, format_kind format, const source_options *options,
                cz_error *error);
// The same from an input of any format, but it stops before an archive, and a plain input gets no layer.
bool stack_open_compression(format_stack *self, input *from, const source_options *options, cz_error *error);
// The innermost text, if nothing of self->text has been consumed.
chunk_source *stack_source(const format_stack *self);
bool stack_has_archive(const format_stack *self);
// `failure` is NULL, or the error that reading has ended in. Damage is then told which layer it is in.
void stack_close(format_stack *self, cz_error *failure);

// Fails if no more formats may be opened inside `depth` others.
bool check_depth(size_t depth, cz_error *error);
