#include "lz4grep/engine.h"

#include <stdlib.h>

#include "core/format/lz4_source.h"
#include "core/match/byte_classes.h"
#include "core/match/pipeline.h"

typedef struct {
    lz4_decoder decoder;
    const search_options *options;
    byte_classes classes;
    lz4_copy *copy;
} lz4grep;

// The first half of pipeline 4.1, on a part of a block that fits the cache: classes in compressed space,
// twist, and twisted decompression. The scanner does the rest.
static lz4_status step(const lz4_decoder *decoder, lz4_cursor *cursor, size_t stop, uint8_t *twisted) {
    const lz4grep *self = (const lz4grep *)decoder;
    const size_t count = stop - cursor->at;
    byte_classes_twist(&self->classes, twisted, cursor->block + cursor->at, count);
    probe_enter(self->options->probe, STAGE_COPY, count);
    return self->copy(cursor, twisted, stop);
}

static void *prepare(const regex *pattern, const search_options *options, cz_error *error) {
    lz4grep *self = memory_new(1, sizeof *self);
    if (!byte_classes_init(&self->classes, pattern, pattern->lines, options, error)) {
        free(self);
        return NULL;
    }
    const uint32_t width = self->classes.matcher->width;
    self->decoder = (lz4_decoder){width, LZ4_STEP_SIZE, step};
    self->options = options;
    self->copy = width == 8 ? lz4_copy_bytes(options->isa) : self->classes.kernels->lz4_copy[width];
    return self;
}

static bool run(void *prepared, input *from, format_kind format, const line_sink *sink, search_result *result,
                cz_error *error) {
    (void)format;
    const lz4grep *self = prepared;
    const source_options reading = source_options_for(self->options);
    chunk_source *source = lz4_class_source_new(from, &reading, &self->decoder, sink != NULL);
    result->twist = self->decoder.width;
    const bool done = pipeline_run(source, self->classes.matcher, self->options, sink, result, error);
    source->methods->free(source);
    return done;
}

static void free_prepared(void *prepared) {
    matcher_free(((lz4grep *)prepared)->classes.matcher);
    free(prepared);
}

const search_engine lz4grep_engine = {
    .name = "lz4grep",
    .formats = 1U << FORMAT_LZ4,
    .has_twist = true,
    .prepare = prepare,
    .run = run,
    .free = free_prepared,
};
