// Chunks are independent, so workers decode them in parallel.
#include <stdlib.h>

#include "core/base/byte_copy.h"
#include "core/base/memory.h"
#include "core/format/lz1/lz1.h"

enum { PIECE_SIZE = 128 << 10 };

typedef struct {
    chunk_source base;
    source_options options;
    const lz1_decoder *decoder;
    lz1_framer framer;
} lz1_source;

typedef struct {
    lz1_chunk stored;
    buffer symbols, text, scratch;
    size_t decoded, written; // triples, and symbols
} source_chunk;

ALWAYS_INLINE size_t copy_text(const lz1_chunk *chunk, size_t first, size_t end, uint8_t *out,
                               size_t *written, lz1_encoding encoding) {
    const size_t size = lz1_triple_size(encoding), length = chunk->header.length;
    const uint8_t *triple = chunk->triples.bytes + first * size;
    size_t at = *written;
    for (; first < end; first++, triple += size) {
        const lz1_match match = lz1_read_match(triple, encoding);
        if (RARELY(!lz1_match_fits(match, at, length))) {
            break;
        }
        if (RARELY(match.length > 32 || match.length > match.offset)) {
            byte_copy_match(out + at, match.offset, match.length);
        } else {
            copy_32_bytes(out + at, out + at - match.offset);
        }
        at += match.length;
        out[at++] = triple[size - 1];
    }
    *written = at;
    return first;
}

static size_t text_step(const lz1_decoder *self, const lz1_chunk *chunk, size_t first, size_t end,
                        uint8_t *out, size_t *written, uint8_t *scratch) {
    (void)self, (void)scratch;
    return chunk->settings.encoding == LZ1_12_BITS ? copy_text(chunk, first, end, out, written, LZ1_12_BITS)
                                                   : copy_text(chunk, first, end, out, written, LZ1_16_BITS);
}

static const lz1_decoder text_decoder = {.width = 8, .step = text_step};

// `reached` is what a step up to `end` returned.
static bool check_step(const lz1_chunk *chunk, size_t reached, size_t end, size_t written, cz_error *error) {
    return (reached == end && (end < chunk->header.entries || written == chunk->header.length)) ||
           error_damaged(error, chunk->file_offset + reached * lz1_triple_size(chunk->settings.encoding),
                         reached < end ? "an LZ1 triple reaches outside its chunk"
                                       : "an LZ1 chunk has less text than its header says");
}

bool lz1_chunk_text(const lz1_chunk *chunk, buffer *text, cz_error *error) {
    const size_t end = chunk->header.entries;
    text->length = 0;
    if (!buffer_reserve(text, chunk->header.length, error)) {
        return false;
    }
    const size_t reached = text_step(NULL, chunk, 0, end, text->bytes, &text->length, NULL);
    return check_step(chunk, reached, end, text->length, error);
}

static void *chunk_new(void) {
    return memory_new(1, sizeof(source_chunk));
}

static void chunk_free(void *any_chunk) {
    source_chunk *chunk = any_chunk;
    buffer_free(&chunk->stored.triples);
    buffer_free(&chunk->symbols);
    buffer_free(&chunk->text);
    buffer_free(&chunk->scratch);
    free(chunk);
}

static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    lz1_source *self = (lz1_source *)source;
    source_chunk *chunk = any_chunk;
    chunk->decoded = chunk->written = chunk->text.length = 0;
    probe_enter(self->options.probe, STAGE_READ, 0);
    const task_status status = lz1_next_chunk(&self->framer, &chunk->stored, error);
    probe_enter(self->options.probe, STAGE_READ, status == TASK_OK ? chunk->stored.triples.length : 0);
    probe_enter(self->options.probe, STAGE_OTHER, 0);
    source->blocks.read += status == TASK_OK;
    source->blocks.as_text += status == TASK_OK && !source->methods->text;
    return status;
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    const lz1_source *self = (const lz1_source *)source;
    const lz1_decoder *decoder = self->decoder;
    const stage_probe *probe = self->options.probe;
    source_chunk *chunk = any_chunk;
    const lz1_chunk *stored = &chunk->stored;
    if (chunk->decoded == 0) {
        probe_enter(probe, STAGE_CHECKSUM, self->options.verify ? stored->triples.length : 0);
        if ((self->options.verify && !lz1_verify_chunk(stored, self->options.isa, error)) ||
            !buffer_reserve(&chunk->symbols, (size_t)stored->header.length * decoder->width / 8 + 1, error) ||
            !buffer_reserve(&chunk->scratch, decoder->scratch_size, error)) {
            return false;
        }
    }
    for (const size_t enough = chunk->written + PIECE_SIZE;
         chunk->decoded < stored->header.entries && chunk->written < enough;) {
        const size_t end = min_size(stored->header.entries, chunk->decoded + LZ1_STEP);
        probe_enter(probe, STAGE_COPY, (end - chunk->decoded) * lz1_triple_size(stored->settings.encoding));
        chunk->decoded = decoder->step(decoder, stored, chunk->decoded, end, chunk->symbols.bytes,
                                       &chunk->written, chunk->scratch.bytes);
        if (!check_step(stored, chunk->decoded, end, chunk->written, error)) {
            return false;
        }
    }
    probe_enter(probe, STAGE_OTHER, 0);
    *progress = (chunk_progress){.symbols = chunk->symbols.bytes,
                                 .ready = chunk->written,
                                 .complete = chunk->decoded == stored->header.entries};
    return true;
}

static const uint8_t *text(chunk_source *source, void *any_chunk, size_t begin, size_t *end,
                           cz_error *error) {
    (void)begin;
    source_chunk *chunk = any_chunk;
    if (!chunk->text.length) {
        source->blocks.as_text++;
        if (!lz1_chunk_text(&chunk->stored, &chunk->text, error)) {
            return NULL;
        }
    }
    *end = chunk->text.length;
    return chunk->text.bytes;
}

chunk_source *lz1_class_source_new(input *from, const source_options *options, const lz1_decoder *classes) {
    static const source_methods of_text = {chunk_new, chunk_free, claim, produce, NULL, NULL, NULL, NULL};
    static const source_methods of_classes = {chunk_new, chunk_free, claim, produce, NULL, text, NULL, NULL};
    lz1_source *self = memory_new(1, sizeof *self);
    *self = (lz1_source){{.methods = classes == &text_decoder ? &of_text : &of_classes,
                          .from = from,
                          .report.is_in_parts = true},
                         *options,
                         classes,
                         {.from = from}};
    return &self->base;
}

chunk_source *lz1_text_source_new(input *from, const source_options *options) {
    return lz1_class_source_new(from, options, &text_decoder);
}
