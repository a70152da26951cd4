// The thesis's pipeline (4.7). It is lz4grep's, except for these:
//
//   CCComputing, NonFinal    char_classes.c gives each class of characters a code. kernel_template.h finds
//                            the codes in char_table.c, or char_logic.c by the thesis's bit logic
//   Twist, TwistDecompression      decoder.c
//   (not in the thesis)      alignment.h checks that no character is cut, and unaligned.c serves the blocks
//                            that fail
#include "utf8grep/engine.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/match/bitstream/matcher.h"
#include "lz4grep/engine.h"
#include "lz4grep/twist.h"
#include "utf8grep/unaligned.h"

static void decoder_free(class_decoder *base) {
    utf8_decoder *self = (utf8_decoder *)base;
    matcher_free(base->matcher);
    char_table_release(&self->table);
    bit_logic_free(self->logic);
    arena_free(&self->memory);
    free(self);
}

static uint32_t count_streams(const regex *pattern, const regex_node *tree) {
    arena memory = {0};
    const char_alphabet codes = multiplex_characters(&memory, pattern, tree);
    const uint32_t streams = char_codes_beyond_ascii(pattern, &codes)
                                 ? char_code_streams(&codes, NULL)
                                 : byte_class_method.streams(pattern, tree);
    arena_free(&memory);
    return streams;
}

static class_decoder *decoder_new(const regex *pattern, const regex_node *tree, const search_setting *options,
                                  cz_error *error) {
    utf8_decoder *self = memory_new(1, sizeof *self);
    self->codes = multiplex_characters(&self->memory, pattern, tree);
    if (!char_codes_beyond_ascii(pattern, &self->codes)) {
        decoder_free(&self->base);
        return byte_class_method.create(pattern, tree, options, error);
    }
    const uint32_t width = twist_for(char_code_streams(&self->codes, options->route.algorithm),
                                     options->route.code_width, error);
    if (width) {
        const char_classes classes = char_classes_new(&self->codes, width, options);
        char_table_init(&self->table, &classes);
        self->base.matcher =
            bitstream_matcher_new(pattern, tree, &classes.alphabet, options->invert, options->isa, error);
    }
    if (!self->base.matcher) {
        decoder_free(&self->base);
        return NULL;
    }
    self->options = options;
    self->base.free = decoder_free;
    utf8_decoder_init(self, pattern, width);
    serve_unaligned_blocks(self);
    return &self->base;
}

static void *prepare(const regex *pattern, const search_setting *options, cz_error *error) {
    static const class_method method = {count_streams, decoder_new};
    return class_search_prepare(&method, pattern, options, error);
}

static void explain(const search_result *result, char *line, size_t size) {
    snprintf(line, size, "unaligned blocks, served through their bytes: %" PRIu64,
             result_counter(result, UNALIGNED_BLOCKS));
}

const search_engine utf8grep_engine = {
    .name = "utf8grep",
    .formats = 1U << FORMAT_LZ4,
    .algorithms = (const char *const[]){LZ4_RUNGS, NARROW_FIRST, TRUST_ALIGNMENT, NONFINAL_WAYS, NULL},
    .has_codes = true,
    .reads_stored = true,
    .prepare = prepare,
    .run = class_search_run,
    .free = class_search_free,
    .explain = explain,
};
