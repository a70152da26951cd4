#include "lz1/engine.h"

#include <stdlib.h>

#include "core/pipeline/pipeline.h"
#include "lz1/kernels.h"
#include "lz4grep/byte_classes.h"

typedef struct {
    lz1_decoder decoder;
    const search_setting *options;
    byte_classes classes;
} lz1_search;

static size_t step(const lz1_decoder *decoder, const lz1_chunk *chunk, size_t first, size_t end, uint8_t *out,
                   size_t *written, uint8_t *twisted) {
    const lz1_search *self = (const lz1_search *)decoder;
    const size_t size = lz1_triple_size(chunk->settings.encoding);
    byte_classes_twist(&self->classes, twisted, chunk->triples.bytes + first * size, (end - first) * size);
    probe_enter(self->options->probe, STAGE_COPY, 0);
    return lz1_kernels_for(self->options->isa)
        ->copy(chunk, first, end, twisted, out, written, decoder->width);
}

static void *prepare(const regex *pattern, const search_setting *options, cz_error *error) {
    byte_classes classes;
    if (!byte_classes_init(&classes, pattern, pattern->lines, options, error)) {
        return NULL;
    }
    lz1_search *self = memory_new(1, sizeof *self);
    *self = (lz1_search){
        {classes.matcher->width, LZ1_STEP * lz1_triple_size(LZ1_16_BITS), step}, options, classes};
    return self;
}

static bool run(void *prepared, const search_job *job, search_result *result, cz_error *error) {
    const lz1_search *self = prepared;
    chunk_source *triples =
        lz1_class_source_new(job->text->from, &self->options->opening.source, &self->decoder);
    result_count(result, "twist", self->decoder.width);
    const bool done = pipeline_run(&(pipeline_parts){.source = triples, .matcher = self->classes.matcher},
                                   self->options, job->sink, result, error);
    source_free(triples);
    return done;
}

static void free_prepared(void *prepared) {
    matcher_free(((lz1_search *)prepared)->classes.matcher);
    free(prepared);
}

const search_engine lz1_engine = {
    .name = "lz1",
    .formats = 1U << FORMAT_LZ1,
    .has_codes = true,
    .reads_stored = true,
    .prepare = prepare,
    .run = run,
    .free = free_prepared,
};
