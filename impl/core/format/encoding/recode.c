#include "core/format/encoding/recode.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

enum { LONGEST_MARK = 4 };

typedef struct {
    chunk_source base;
    chunk_source *inner;
    text_form form;
    recode_notes *notes;
    bool decided, converts;
    converter converter;
    buffer waiting; // to be changed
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

void replace_nul_by_newline(uint8_t *to, const uint8_t *text, size_t length) {
    typedef uint8_t bytes16 __attribute__((vector_size(16), aligned(1), may_alias));
    size_t at = 0;
    for (; at + sizeof(bytes16) <= length; at += sizeof(bytes16)) {
        const bytes16 bytes = *(const bytes16 *)(text + at);
        *(bytes16 *)(to + at) = bytes | ((bytes16)(bytes == 0) & '\n');
    }
    for (; at < length; at++) {
        to[at] = text[at] ? text[at] : '\n';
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

// `last` is of the text, and `start` is all of it so far. A decision is put off while more bytes could make a
// mark.
static bool decide(recoder *self, const uint8_t *start, size_t length, bool last, cz_error *error) {
    const bool obeys = self->form.obeys_marks;
    self->decided = last || length >= LONGEST_MARK || !obeys || (length && start[0] && start[0] < 0xEF);
    const char *marked = obeys ? marked_encoding(start, length) : NULL;
    const char *encoding = marked ? marked : self->form.encoding;
    if (!self->decided || !encoding || strcmp(encoding, "UTF-8") == 0) {
        return true;
    }
    self->notes->converted_from = encoding;
    return self->converts = converter_open(&self->converter, encoding, error);
}

// Conversion has a state, and a checksum needs the text as it was, so all of this is done in order.
static bool change(recoder *self, recoded_chunk *chunk, bool last, cz_error *error) {
    chunk_progress *progress = &chunk->progress;
    buffer *waiting = &self->waiting;
    chunk->text.length = 0;
    if (!buffer_append(waiting, progress->symbols, progress->ready, error) ||
        !buffer_reserve(&chunk->text, waiting->length, error) ||
        (!self->decided && !decide(self, waiting->bytes, waiting->length, last, error))) {
        return false;
    }
    if (self->decided) {
        if (!(self->converts ? converter_append(&self->converter, waiting->bytes, waiting->length, last,
                                                &chunk->text, error)
                             : buffer_append(&chunk->text, waiting->bytes, waiting->length, error))) {
            return false;
        }
        waiting->length = 0;
    }
    self->notes->replaced = self->converter.replaced;
    if (self->form.null_data) {
        swap_nul_and_newline(chunk->text.bytes, chunk->text.length);
    }
    *progress = (chunk_progress){.symbols = chunk->text.bytes, .ready = chunk->text.length, .complete = true};
    return chunk->begun = chunk->changed = true;
}

static bool must_change(const recoder *self) {
    return !self->decided || self->converts || self->form.null_data || self->waiting.length;
}

// Produces a first piece if the encoding is still open, and then the rest if the text must be changed.
static bool read_ahead(recoder *self, recoded_chunk *chunk, cz_error *error) {
    chunk_progress *progress = &chunk->progress;
    while (must_change(self) && !progress->complete) {
        chunk->begun = true;
        if (!chunk->methods->produce(self->inner, chunk->inner, progress, error) ||
            (!self->decided && !self->waiting.length &&
             !decide(self, progress->symbols, progress->ready, false, error))) {
            return false;
        }
    }
    return !must_change(self) || !chunk->methods->join ||
           chunk->methods->join(self->inner, chunk->inner, progress, error);
}

static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    recoder *self = (recoder *)source;
    recoded_chunk *chunk = any_chunk;
    chunk->methods = self->inner->methods;
    chunk->inner = chunk->inner ? chunk->inner : chunk->methods->chunk_new();
    chunk->progress = (chunk_progress){0};
    chunk->begun = chunk->changed = false;
    const task_status status = chunk->methods->claim(self->inner, chunk->inner, error);
    // Something may still be held back at the end.
    if (status == TASK_FAILED || (status == TASK_NONE && !must_change(self))) {
        return status;
    }
    if ((status != TASK_NONE && !read_ahead(self, chunk, error)) ||
        (must_change(self) && !change(self, chunk, status != TASK_OK, error))) {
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
    buffer_free(&self->waiting);
}

chunk_source *recode_source_new(chunk_source *text, const text_form *form, recode_notes *notes) {
    static const source_methods methods = {chunk_new, chunk_free, claim, produce, join, NULL, release};
    recoder *self = memory_new(1, sizeof *self);
    *self = (recoder){
        .base = {.methods = &methods, .from = text->from, .decodes_in_claims = text->decodes_in_claims},
        .inner = text,
        .form = *form,
        .notes = notes};
    return &self->base;
}
