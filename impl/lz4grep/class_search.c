#include "lz4grep/class_search.h"

#include <stdlib.h>

#include "core/format/lz4/source.h"
#include "core/match/exact.h"
#include "core/pipeline/pipeline.h"
#include "lz4grep/narrow.h"

typedef struct {
    const search_setting *options;
    class_decoder *decoder;
    line_matcher *whole; // with narrow-first: the whole pattern, on the text
    arena memory;
} class_search;

void *class_search_prepare(const class_method *method, const regex *pattern, const search_setting *options,
                           cz_error *error) {
    class_search *self = memory_new(1, sizeof *self);
    self->options = options;
    const regex_node *tree = pattern->lines;
    const bool narrows = algorithm_is(options->route.algorithm, NARROW_FIRST);
    if (narrows) {
        tree = narrow_part(&self->memory, pattern, method->streams, options, error);
        self->whole = tree ? exact_matcher_new(pattern, false, options->isa, error) : NULL;
    }
    if ((narrows && !self->whole) || !(self->decoder = method->create(pattern, tree, options, error))) {
        class_search_free(self);
        return NULL;
    }
    return self;
}

bool class_search_run(void *prepared, const search_job *job, search_result *result, cz_error *error) {
    const class_search *self = prepared;
    const class_decoder *decoder = self->decoder;
    const line_sink *sink = job->sink;
    // Without a sink or a second step, no text is decoded but the first bytes.
    chunk_source *source = lz4_class_source_new(job->text->from, &self->options->opening.source,
                                                &decoder->base, sink || self->whole);
    source_begin(source, &(read_plan){.ranges = job->index ? index_ranges(job->index, decoder->base.from_text)
                                                           : NULL});
    const pipeline_parts parts = {.source = source,
                                  .matcher = decoder->matcher,
                                  .seam = decoder->seam_new ? decoder->seam_new(decoder) : NULL};
    result_count(result, "twist", decoder->base.width);
    const bool done = self->whole ? narrow_run(&parts, self->whole, self->options, sink, result, error)
                                  : pipeline_run(&parts, self->options, sink, result, error);
    free(parts.seam);
    source_free(source);
    return done;
}

void class_search_free(void *prepared) {
    class_search *self = prepared;
    if (self->decoder) {
        self->decoder->free(self->decoder);
    }
    matcher_free(self->whole);
    arena_free(&self->memory);
    free(self);
}

const class_decoder *class_search_decoder(const void *prepared) {
    return ((const class_search *)prepared)->decoder;
}
