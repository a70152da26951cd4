#include "core/format/stack.h"

bool check_depth(size_t depth, cz_error *error) {
    return depth < MOST_LAYERS ||
           error_set(error, ERROR_UNSUPPORTED, "compression and archives are nested more than %d deep",
                     MOST_LAYERS);
}

// Opens self->inner, and finds out what its text is.
static bool push(format_stack *self, format_clues *clues, const source_options *options, cz_error *error) {
    source_options inside = *options;
    inside.depth += (uint32_t)self->count;
    if (!check_depth(inside.depth, error)) {
        return false;
    }
    const file_format *format = format_at(self->inner);
    layer *top =
        layer_new(format->open(self->text, &inside), self->count ? self->layers[self->count - 1] : NULL);
    self->formats[self->count] = self->inner;
    self->layers[self->count++] = top;
    self->text = layer_text(top);
    self->inner = FORMAT_PLAIN;
    // The name tells of the text only if it told of the format.
    const size_t suffix = format->is_archive ? 0 : suffix_length(format->suffixes, clues);
    clues->name_length = suffix ? clues->name_length - suffix : 0;
    clues->is_nested = true;
    // An archive has opened its members. Text before a failure is still searched, and the failure comes
    // again.
    return format->is_archive || format_detect_with(self->text, *clues, 0, &self->inner, error) ||
           (layer_has_failed(top) && self->text->offset == 0);
}

static bool push_all(format_stack *self, format_clues clues, bool opens_archives,
                     const source_options *options, cz_error *error) {
    while (opens_archives ? !self->count || self->inner != FORMAT_PLAIN
                          : self->inner != FORMAT_PLAIN && !format_at(self->inner)->is_archive) {
        if (!push(self, &clues, options, error)) {
            stack_close(self, NULL);
            return false;
        }
    }
    return true;
}

static format_clues clues_for(const input *from, const source_options *options) {
    format_clues clues = clues_of_file(from);
    clues.is_lenient = options->searches_unreadable;
    return clues;
}

bool stack_open(format_stack *self, input *from, format_kind format, const source_options *options,
                cz_error *error) {
    *self = (format_stack){.text = from, .inner = format};
    return push_all(self, clues_for(from, options), true, options, error);
}

bool stack_open_compression(format_stack *self, input *from, const source_options *options, cz_error *error) {
    *self = (format_stack){.text = from};
    const format_clues clues = clues_for(from, options);
    return format_detect_with(from, clues, 0, &self->inner, error) &&
           push_all(self, clues, false, options, error);
}

chunk_source *stack_source(const format_stack *self) {
    return layer_source(self->layers[self->count - 1]);
}

bool stack_has_archive(const format_stack *self) {
    return self->count && format_at(self->formats[self->count - 1])->is_archive;
}

void stack_close(format_stack *self, cz_error *failure) {
    size_t damaged = 0;
    while (damaged + 1 < self->count && !layer_has_failed(self->layers[damaged])) {
        damaged++;
    }
    if (failure && failure->kind == ERROR_DAMAGED && damaged) {
        error_append(failure, " (the offset is in the %s file inside the %s one)",
                     format_name(self->formats[damaged]), format_name(self->formats[damaged - 1]));
    }
    if (self->count) {
        source_free(stack_source(self));
    }
    self->count = 0;
}
