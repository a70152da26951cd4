#include "core/format/encoding/recode.h"

#include <stdlib.h>

#include "core/base/memory.h"

typedef struct {
    chunk_source base;
    chunk_source *inner;
    const char *encoding;
    bool null_data;
    recode_notes *notes;
    bool converts; // the converter is open
    converter converter;
} recoder;

// The inner chunk is made at the first claim, which is the first call that knows the source.
typedef struct {
    const source_methods *methods;
    void *inner;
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

static bool change(recoder *self, const chunk_progress *stored, bool last, buffer *to, cz_error *error) {
    to->length = 0;
    if (self->encoding && !self->converts) {
        self->notes->converted_from = self->encoding;
        self->converts = converter_open(&self->converter, self->encoding, error);
    }
    if (self->converts != (self->encoding != NULL) || !buffer_reserve(to, stored->ready, error) ||
        !(self->converts ? converter_append(&self->converter, stored->symbols, stored->ready, last, to, error)
                         : buffer_append(to, stored->symbols, stored->ready, error))) {
        return false;
    }
    self->notes->replaced = self->converter.replaced;
    if (self->null_data) {
        swap_nul_and_newline(to->bytes, to->length);
    }
    return true;
}

static bool finish(recoder *self, const recoded_chunk *chunk, chunk_progress *stored, cz_error *error) {
    while (!stored->complete) {
        if (!chunk->methods->produce(self->inner, chunk->inner, stored, error)) {
            return false;
        }
    }
    const bool done = !chunk->methods->join || chunk->methods->join(self->inner, chunk->inner, stored, error);
    self->base.blocks.read = self->inner->blocks.read;
    self->base.blocks.as_text = self->inner->blocks.as_text;
    return done;
}

// Conversion has a state, and a checksum needs the text as it was, so all of this is done in order.
static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    recoder *self = (recoder *)source;
    recoded_chunk *chunk = any_chunk;
    chunk->methods = self->inner->methods;
    chunk->inner = chunk->inner ? chunk->inner : chunk->methods->chunk_new();
    chunk_progress stored = {.symbols = (const uint8_t *)""};
    const task_status status = chunk->methods->claim(self->inner, chunk->inner, error);
    // Without a chunk, the converter may still hold the start of a character.
    if (status == TASK_FAILED || (status != TASK_NONE && !finish(self, chunk, &stored, error)) ||
        !change(self, &stored, status != TASK_OK, &chunk->text, error)) {
        return TASK_FAILED;
    }
    return status == TASK_OK ? TASK_OK : TASK_LAST;
}

static bool produce(chunk_source *source, void *chunk, chunk_progress *progress, cz_error *error) {
    (void)source, (void)error;
    const buffer *text = &((const recoded_chunk *)chunk)->text;
    *progress = (chunk_progress){.symbols = text->bytes, .ready = text->length, .complete = true};
    return true;
}

static void release(chunk_source *source) {
    recoder *self = (recoder *)source;
    if (self->converts) {
        converter_close(&self->converter);
    }
}

chunk_source *recode_source_new(chunk_source *text, const char *encoding, bool null_data,
                                recode_notes *notes) {
    static const source_methods methods = {.chunk_new = chunk_new,
                                           .chunk_free = chunk_free,
                                           .claim = claim,
                                           .produce = produce,
                                           .release = release};
    recoder *self = memory_new(1, sizeof *self);
    *self = (recoder){
        .base = {.methods = &methods, .from = text->from, .decodes_in_claims = text->decodes_in_claims},
        .inner = text,
        .encoding = encoding,
        .null_data = null_data,
        .notes = notes};
    return &self->base;
}
