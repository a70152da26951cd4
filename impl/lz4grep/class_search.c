#include "lz4grep/class_search.h"

#include <stdlib.h>

#include "core/format/lz4/source.h"
#include "core/match/matchers.h"
#include "core/pipeline/pipeline.h"
#include "core/regex/multiplex.h"
#include "lz4grep/byte_classes.h"
#include "lz4grep/narrow.h"

const char *const class_search_algorithms[] = {"narrow-first", NULL};

typedef struct {
    class_decoder base;
    byte_classes classes;
} byte_decoder;

// The first half of pipeline 4.1, on a part of a block that fits the cache: classes in compressed space,
// twist, and twisted decompression. The scanner does the rest.
static lz4_status byte_step(const lz4_decoder *decoder, lz4_cursor *cursor, size_t stop, uint8_t *twisted) {
    const byte_classes *classes = &((const byte_decoder *)decoder)->classes;
    const size_t count = stop - cursor->at;
    byte_classes_twist(classes, twisted, cursor->block + cursor->at, count);
    probe_enter(classes->probe, STAGE_COPY, count);
    return classes->kernels->lz4_copy[decoder->width](cursor, twisted, stop);
}

static void byte_decoder_free(class_decoder *self) {
    matcher_free(self->matcher);
    free(self);
}

static class_decoder *byte_decoder_new(const regex *pattern, const regex_node *tree,
                                       const search_options *options, cz_error *error) {
    byte_decoder *self = memory_new(1, sizeof *self);
    if (!byte_classes_init(&self->classes, pattern, tree, options, error)) {
        free(self);
        return NULL;
    }
    line_matcher *matcher = self->classes.matcher;
    self->base = (class_decoder){{.width = matcher->width, .scratch_size = LZ4_STEP_SIZE, .step = byte_step},
                                 matcher,
                                 byte_decoder_free};
    return &self->base;
}

static uint32_t byte_streams(const regex *pattern, const regex_node *tree) {
    return multiplex_bytes(pattern, tree).streams;
}

const class_method byte_class_method = {byte_streams, byte_decoder_new};

typedef struct {
    const search_options *options;
    class_decoder *decoder;
    line_matcher *whole; // with narrow-first: the whole pattern, on the text
    arena memory;
} class_search;

void *class_search_prepare(const class_method *method, const regex *pattern, const search_options *options,
                           cz_error *error) {
    class_search *self = memory_new(1, sizeof *self);
    self->options = options;
    const regex_node *tree = pattern->lines;
    if (options->algorithm) {
        tree = narrow_part(&self->memory, pattern, method->streams, options, error);
        self->whole = tree ? exact_matcher_new(pattern, false, options->isa, error) : NULL;
    }
    if ((options->algorithm && !self->whole) ||
        !(self->decoder = method->create(pattern, tree, options, error))) {
        class_search_free(self);
        return NULL;
    }
    return self;
}

bool class_search_run(void *prepared, input *from, format_kind format, const line_sink *sink,
                      search_result *result, cz_error *error) {
    (void)format;
    const class_search *self = prepared;
    const source_options reading = source_options_for(self->options);
    chunk_source *source = lz4_class_source_new(from, &reading, &self->decoder->base, sink || self->whole);
    result->twist = self->decoder->base.width;
    line_matcher *matcher = self->decoder->matcher;
    const bool done = self->whole
                          ? narrow_run(source, matcher, self->whole, self->options, sink, result, error)
                          : pipeline_run(source, matcher, self->options, sink, result, error);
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
