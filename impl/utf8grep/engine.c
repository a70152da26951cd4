#include "utf8grep/engine.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/match/bitstream/matcher.h"
#include "core/regex/unicode/utf8.h"
#include "lz4grep/class_search.h"
#include "utf8grep/kernels.h"

typedef struct {
    class_decoder base;
    const stream_kernels *kernels;
    const utf8_kernels *loops;
    const stage_probe *probe;
    symbol_test leads, continuations;
    char_alphabet codes;
    char_table table;
    arena memory;
} utf8_decoder;

// A step's bytes stand after a margin, which ends with the bytes before them.
enum { MARGIN = 64, GRAIN = 64 * STREAM_GRAIN, ROOM = LZ4_STEP_SIZE + GRAIN };

typedef struct {
    uint64_t starts[ROOM / 64], continuations[ROOM / 64];
    uint8_t bytes[ROOM + BUFFER_PADDING], codes[ROOM + BUFFER_PADDING], shapes[ROOM + BUFFER_PADDING];
} scratch;

// The CC and Twist kernels of pipeline 4.7, on all[begin, end) of `size` bytes. Returns the twisted codes.
static const uint8_t *twisted_codes(const utf8_decoder *self, const uint8_t *all, size_t size, size_t begin,
                                    size_t end, scratch *room) {
    probe_enter(self->probe, STAGE_CLASSES, end - begin);
    const size_t back = min_size(begin, EDGE_REACH), ahead = min_size(size, end + EDGE_REACH) - begin;
    const size_t count = (MARGIN + ahead + GRAIN - 1) / GRAIN * GRAIN, words = count / 64;
    memset(room->bytes, 0, MARGIN);
    memcpy(room->bytes + MARGIN - back, all + begin - back, back + ahead);
    memset(room->bytes + MARGIN + ahead, 0, count - MARGIN - ahead + UTF8_MAX_LENGTH);

    self->kernels->classify(room->codes, room->bytes, &self->table.ascii, count);
    self->kernels->test(room->starts, room->bytes, &self->leads, words);
    self->kernels->test(room->continuations, room->bytes, &self->continuations, words);
    self->kernels->and_ahead(room->starts, room->starts, room->continuations, 1, words);
    self->loops->classify(&self->table, room->bytes, room->starts, words, room->codes, room->shapes);
    if (self->base.base.width < 8) {
        probe_enter(self->probe, STAGE_TWIST, end - begin);
        self->kernels->twist(room->codes + MARGIN, self->base.base.width, end - begin);
    }
    return room->codes + MARGIN;
}

static lz4_status step(const lz4_decoder *decoder, lz4_cursor *cursor, size_t stop, uint8_t *storage) {
    const utf8_decoder *self = (const utf8_decoder *)decoder;
    scratch *room = (scratch *)storage;
    const uint8_t *literals = twisted_codes(self, cursor->block, cursor->size, cursor->at, stop, room);
    probe_enter(self->probe, STAGE_COPY, stop - cursor->at);
    return self->loops->copy(cursor, literals, room->shapes + MARGIN, stop, decoder->width);
}

static void classify(const lz4_decoder *decoder, const uint8_t *text, size_t count, uint8_t *symbols,
                     size_t position, uint8_t *storage) {
    for (size_t begin = 0; begin < count; begin += LZ4_STEP_SIZE) {
        const size_t end = min_size(count, begin + LZ4_STEP_SIZE);
        const uint8_t *codes =
            twisted_codes((const utf8_decoder *)decoder, text, count, begin, end, (scratch *)storage);
        bits_append(symbols, (position + begin) * decoder->width, codes, 0, (end - begin) * decoder->width);
    }
}

static edge_repair repair(const lz4_decoder *decoder, const uint8_t *bytes, size_t back, size_t count) {
    const utf8_decoder *self = (const utf8_decoder *)decoder;
    for (size_t start = 0; start < back; start++) {
        uint32_t character = 0;
        const size_t length = utf8_decode(bytes + start, count - start, &character);
        if (start + length > back) {
            edge_repair found = {.back = back - start, .count = length};
            memset(found.symbols, self->table.nonfinal, sizeof found.symbols);
            found.symbols[length - 1] = (uint8_t)char_run_of(&self->codes, character)->code;
            return found;
        }
    }
    return (edge_repair){0};
}

static void decoder_free(class_decoder *base) {
    utf8_decoder *self = (utf8_decoder *)base;
    matcher_free(base->matcher);
    char_table_release(&self->table);
    arena_free(&self->memory);
    free(self);
}

static uint32_t count_streams(const regex *pattern, const regex_node *tree) {
    arena memory = {0};
    const char_alphabet codes = multiplex_characters(&memory, pattern, tree);
    const uint32_t streams = char_codes_beyond_ascii(pattern, &codes)
                                 ? char_code_streams(&codes)
                                 : byte_class_method.streams(pattern, tree);
    arena_free(&memory);
    return streams;
}

static class_decoder *decoder_new(const regex *pattern, const regex_node *tree, const search_options *options,
                                  cz_error *error) {
    utf8_decoder *self = memory_new(1, sizeof *self);
    self->codes = multiplex_characters(&self->memory, pattern, tree);
    if (!char_codes_beyond_ascii(pattern, &self->codes)) {
        decoder_free(&self->base);
        return byte_class_method.create(pattern, tree, options, error);
    }
    const uint32_t width = twist_for(char_code_streams(&self->codes), options->twist, error);
    if (width) {
        const symbol_alphabet alphabet = alphabet_of_char_codes(&self->codes, width);
        char_table_init(&self->table, &alphabet);
        self->base.matcher =
            bitstream_matcher_new(pattern, tree, &alphabet, options->invert, options->isa, error);
    }
    if (!self->base.matcher) {
        decoder_free(&self->base);
        return NULL;
    }
    const byte_set leads = byte_set_range(0xC2, 0xF4), continuations = byte_set_range(0x80, 0xBF);
    self->leads = symbol_test_new(&leads);
    self->continuations = symbol_test_new(&continuations);
    self->base.base = (lz4_decoder){width, sizeof(scratch), step, classify, repair};
    self->base.free = decoder_free;
    self->kernels = kernels_for(options->isa);
    self->loops = &utf8_kernels_scalar;
#if HAVE_SIMD_KERNELS
    self->loops = options->isa == ISA_SCALAR ? self->loops : &utf8_kernels_avx2;
#endif
    self->probe = options->probe;
    return &self->base;
}

static void *prepare(const regex *pattern, const search_options *options, cz_error *error) {
    static const class_method method = {count_streams, decoder_new};
    return class_search_prepare(&method, pattern, options, error);
}

const search_engine utf8grep_engine = {
    .name = "utf8grep",
    .formats = 1U << FORMAT_LZ4,
    .algorithms = class_search_algorithms,
    .has_twist = true,
    .prepare = prepare,
    .run = class_search_run,
    .free = class_search_free,
};
