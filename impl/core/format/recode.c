#include "core/format/recode.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

typedef struct {
    chunk_source base;
    chunk_source *inner;
    recode_options options;
    recode_notes *notes;
    bool decided, converts, started;
    converter converter;
} recoder;

// The inner chunk is made at the first claim, which is the first call that knows the source.
typedef struct {
    const source_methods *methods;
    void *inner;
    chunk_progress progress;
    bool begun, changed; // the claim produced a first piece; or all of it, into `text`
    buffer text;
} recoded_chunk;

void swap_nul_and_newline(uint8_t *text, size_t length) {
    for (size_t at = 0; at < length; at++) {
        text[at] ^= text[at] == '\0' || text[at] == '\n' ? '\n' : 0;
    }
}

static void *chunk_new(void) {
    return memory_new(1, sizeof(recoded_chunk));
}

static void chunk_free(void *any_chunk) {
    recoded_chunk *chunk = any_chunk;
    if (chunk->inner) {
        chunk->methods->chunk_free(chunk->inner);
    }
    buffer_free(&chunk->text);
    free(chunk);
}

static bool decide(recoder *self, recoded_chunk *chunk, cz_error *error) {
    if (!chunk->methods->produce(self->inner, chunk->inner, &chunk->progress, error)) {
        return false;
    }
    chunk->begun = true;
    self->decided = chunk->progress.ready > 0;
    const char *marked =
        self->options.obeys_marks ? marked_encoding(chunk->progress.symbols, chunk->progress.ready) : NULL;
    const char *encoding = marked ? marked : self->options.encoding;
    if (!self->decided || !encoding || strcmp(encoding, "UTF-8") == 0) {
        return true;
    }
    self->notes->converted_from = encoding;
    return self->converts = converter_open(&self->converter, encoding, error);
}

// Conversion has a state, and a checksum needs the text as it was, so all of this is done in order.
static bool change(recoder *self, recoded_chunk *chunk, bool has_text, bool last, cz_error *error) {
    chunk_progress *progress = &chunk->progress;
    while (has_text && !progress->complete) {
        if (!chunk->methods->produce(self->inner, chunk->inner, progress, error)) {
            return false;
        }
    }
    chunk->text.length = 0;
    if ((has_text && chunk->methods->join &&
         !chunk->methods->join(self->inner, chunk->inner, progress, error)) ||
        !buffer_reserve(&chunk->text, progress->ready, error) ||
        !(self->converts ? converter_append(&self->converter, progress->symbols, progress->ready, last,
                                            &chunk->text, error)
                         : buffer_append(&chunk->text, progress->symbols, progress->ready, error))) {
        return false;
    }
    self->notes->replaced = self->converter.replaced;
    if (self->options.null_data) {
        swap_nul_and_newline(chunk->text.bytes, chunk->text.length);
    }
    *progress = (chunk_progress){.symbols = chunk->text.bytes, .ready = chunk->text.length, .complete = true};
    return chunk->begun = chunk->changed = true;
}

static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    recoder *self = (recoder *)source;
    recoded_chunk *chunk = any_chunk;
    chunk->methods = self->inner->methods;
    chunk->inner = chunk->inner ? chunk->inner : chunk->methods->chunk_new();
    chunk->progress = (chunk_progress){0};
    chunk->begun = chunk->changed = false;
    const task_status status = chunk->methods->claim(self->inner, chunk->inner, error);
    // A converter may still hold something at the end.
    if (status == TASK_FAILED || (status == TASK_NONE && !self->converts)) {
        return status;
    }
    if ((!self->decided && !decide(self, chunk, error)) ||
        ((self->converts || self->options.null_data) &&
         !change(self, chunk, status != TASK_NONE, status != TASK_OK, error))) {
        return TASK_FAILED;
    }
    return status == TASK_OK ? TASK_OK : TASK_LAST;
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    recoded_chunk *chunk = any_chunk;
    if (!chunk->begun) {
        return chunk->methods->produce(((recoder *)source)->inner, chunk->inner, progress, error);
    }
    chunk->begun = false;
    *progress = chunk->progress;
    return true;
}

static bool join(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    recoder *self = (recoder *)source;
    const recoded_chunk *chunk = any_chunk;
    text_look *look = &self->notes->look;
    if (!self->started && progress->ready) {
        self->started = true;
        *look = look_at_start(progress->symbols, progress->ready);
    }
    if (*look == LOOKS_ASCII && self->options.checks_utf8) {
        *look = look_at_piece(progress->symbols, progress->ready);
    }
    const bool done = chunk->changed || !chunk->methods->join ||
                      chunk->methods->join(self->inner, chunk->inner, progress, error);
    source->blocks.read = self->inner->blocks.read;
    source->blocks.as_text = self->inner->blocks.as_text;
    return done;
}

static void release(chunk_source *source) {
    recoder *self = (recoder *)source;
    if (self->converts) {
        converter_close(&self->converter);
    }
    source_free(self->inner);
}

chunk_source *recode_source_new(chunk_source *text, const recode_options *options, recode_notes *notes) {
    static const source_methods methods = {chunk_new, chunk_free, claim, produce, join, NULL, release};
    recoder *self = memory_new(1, sizeof *self);
    *self = (recoder){.base = {.methods = &methods, .from = text->from},
                      .inner = text,
                      .options = *options,
                      .notes = notes};
    return &self->base;
}
