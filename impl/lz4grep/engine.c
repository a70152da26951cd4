// The thesis's pipelines (4.1) to (4.3), and where each kernel is:
//
//   S2P, BCCComputing        byte_classes.c: a code for each compressed byte, by table or by bit_logic.c
//   Twist                    twist.c: the codes packed into 1, 2, 4 or 8 bits
//   LZ4TwistDecompression    twisted_walk.h: LZ4's copies, on those codes
//   Untwist                  kernels.h: the codes back into bit streams, as the matcher asks for them
//   Grep, MatchLine, Popcount      ICGrep's own (chapter 2), so they are core/bitstream
//   LZ4ByteDecompression, ScanMatch      class_search.c: the text of only the blocks with a selected line
#include "lz4grep/engine.h"

#include <stdlib.h>

#include "core/regex/multiplex.h"
#include "lz4grep/byte_classes.h"
#include "lz4grep/separate.h"

typedef struct {
    class_decoder base;
    byte_classes classes;
    bool copy64;
    separate_streams separate; // without options, they are twisted
} byte_decoder;

// The stages up to TwistDecompression, on a part of a block that fits the cache.
static lz4_status byte_step(const lz4_decoder *decoder, lz4_cursor *cursor, size_t stop, uint8_t *twisted) {
    const byte_decoder *self = (const byte_decoder *)decoder;
    const search_setting *options = self->classes.options;
    const size_t count = stop - cursor->at;
    byte_classes_twist(&self->classes, twisted, cursor->block + cursor->at, count);
    probe_enter(options->probe, STAGE_COPY, count);
    if (self->separate.options) {
        return separate_step(&self->separate, cursor, twisted, stop,
                             twisted + byte_classes_scratch_size(&self->classes));
    }
    return self->copy64 ? lz4_copy64(cursor, twisted, stop, decoder->width, options->isa)
                        : twist_kernels_for(options->isa)->decompress[decoder->width](cursor, twisted, stop);
}

static void byte_decoder_free(class_decoder *self) {
    matcher_free(self->matcher);
    bit_logic_free(((byte_decoder *)self)->classes.logic);
    free(self);
}

static class_decoder *byte_decoder_new(const regex *pattern, const regex_node *tree,
                                       const search_setting *options, cz_error *error) {
    byte_decoder *self = memory_new(1, sizeof *self);
    if (!byte_classes_init(&self->classes, pattern, tree, options, error)) {
        free(self);
        return NULL;
    }
    self->copy64 = rung_of(options->route.algorithm).copy64;
    line_matcher *matcher = self->classes.matcher;
    self->base = (class_decoder){.base = {.width = matcher->width,
                                          .scratch_size = byte_classes_scratch_size(&self->classes),
                                          .step = byte_step},
                                 .matcher = matcher,
                                 .free = byte_decoder_free};
    if (algorithm_is(options->route.algorithm, SEPARATE_STREAMS)) {
        self->separate = (separate_streams){options, multiplex_bytes(pattern, tree).streams, matcher->width};
        self->base.base.scratch_size += separate_scratch_size(&self->separate);
    }
    return &self->base;
}

static uint32_t byte_streams(const regex *pattern, const regex_node *tree) {
    return multiplex_bytes(pattern, tree).streams;
}

const class_method byte_class_method = {byte_streams, byte_decoder_new};

static void *prepare(const regex *pattern, const search_setting *options, cz_error *error) {
    return class_search_prepare(&byte_class_method, pattern, options, error);
}

const search_engine lz4grep_engine = {
    .name = "lz4grep",
    .formats = 1U << FORMAT_LZ4,
    .algorithms = (const char *const[]){LZ4_RUNGS, NARROW_FIRST, SEPARATE_STREAMS, NULL},
    .has_codes = true,
    .reads_stored = true,
    .prepare = prepare,
    .run = class_search_run,
    .free = class_search_free,
};
