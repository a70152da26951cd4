#include "core/format/stream/stream_source.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/base/memory.h"

enum { CHUNK_SIZE = 384 << 10 };

typedef struct {
    chunk_source base;
    stream_decoder *decoder;
    const stage_probe *probe;
    bool failed;
    uint64_t given;
    cz_error failure; // met after the last chunk's text
} stream_source;

static void *chunk_new(void) {
    return memory_new(1, sizeof(buffer));
}

static void chunk_free(void *chunk) {
    buffer_free(chunk);
    free(chunk);
}

// Chunks grow with the text, so a short search touches little fresh memory, and one that ends early wastes
// little.
static size_t wanted_length(const stream_source *self) {
    return max_size(OPENING_TEXT, min_size(self->given / 4, CHUNK_SIZE));
}

static task_status claim(chunk_source *source, void *chunk, cz_error *error) {
    stream_source *self = (stream_source *)source;
    buffer *text = chunk;
    text->length = 0;
    if (!buffer_reserve(text, CHUNK_SIZE, error)) {
        return TASK_FAILED;
    }
    task_status status = self->failed ? TASK_FAILED : TASK_OK;
    const size_t wanted = wanted_length(self);
    const uint64_t offset = source->from->offset;
    probe_enter(self->probe, STAGE_COPY, 0);
    // At a pause in a pipe, what has arrived is searched first.
    while (status == TASK_OK && text->length < wanted && CHUNK_SIZE - text->length >= STREAM_ROOM &&
           (!text->length || input_ready(source->from))) {
        size_t count = 0;
        status = self->decoder->decode(self->decoder, text->bytes + text->length,
                                       max_size(wanted - text->length, STREAM_ROOM), &count, &self->failure);
        text->length += count;
    }
    probe_enter(self->probe, STAGE_COPY, source->from->offset - offset);
    probe_enter(self->probe, STAGE_OTHER, 0);
    self->given += text->length;
    self->failed = status == TASK_FAILED;
    if (self->failed && !text->length) {
        *error = self->failure;
        return TASK_FAILED;
    }
    return status == TASK_LAST ? TASK_LAST : TASK_OK;
}

static bool produce(chunk_source *source, void *chunk, chunk_progress *progress, cz_error *error) {
    (void)source, (void)error;
    const buffer *text = chunk;
    *progress = (chunk_progress){.symbols = text->bytes, .ready = text->length, .complete = true};
    return true;
}

static void release(chunk_source *source) {
    stream_decoder *decoder = ((stream_source *)source)->decoder;
    decoder->free(decoder);
}

chunk_source *stream_source_new(stream_decoder *decoder, const input *from, const source_options *options) {
    static const source_methods methods = {.chunk_new = chunk_new,
                                           .chunk_free = chunk_free,
                                           .claim = claim,
                                           .produce = produce,
                                           .release = release};
    stream_source *self = memory_new(1, sizeof *self);
    *self = (stream_source){.base = {.methods = &methods, .from = from, .decodes_in_claims = true},
                            .decoder = decoder,
                            .probe = options->probe};
    decoder->report = &self->base.report;
    return &self->base;
}
