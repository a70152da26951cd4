// Brotli has no magic and no checksum, so it is known by its name alone.
#include <brotli/decode.h>
#include <errno.h>

#include "core/base/library.h"
#include "core/format/stream/codec.h"

// clang-format off
#define BROTLI_FUNCTIONS(F) \
    F(BrotliDecoderCreateInstance) F(BrotliDecoderDestroyInstance) F(BrotliDecoderSetParameter) \
    F(BrotliDecoderDecompressStream) F(BrotliDecoderGetErrorCode)
// clang-format on

typedef struct {
    struct {
        BROTLI_FUNCTIONS(LIBRARY_POINTER)
    } api;
    BrotliDecoderState *state;
} brotli_decoder;

static bool begin(void *state, feed *data, const source_options *options, cz_error *error) {
    static const char *const names[] = {BROTLI_FUNCTIONS(LIBRARY_NAME) NULL};
    (void)data, (void)options;
    brotli_decoder *self = state;
    if (!library_load("libbrotlidec.so.1", "libbrotli1", names, &self->api, error)) {
        return false;
    }
    self->state = self->api.BrotliDecoderCreateInstance(NULL, NULL, NULL);
    return (self->state &&
            self->api.BrotliDecoderSetParameter(self->state, BROTLI_DECODER_PARAM_LARGE_WINDOW, 1)) ||
           error_system(error, ENOMEM, "brotli");
}

static task_status step(void *state, feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    const brotli_decoder *self = state;
    const uint8_t *next = data->bytes + data->at;
    size_t unread = data->end - data->at, unwritten = room;
    const BrotliDecoderResult outcome =
        self->api.BrotliDecoderDecompressStream(self->state, &unread, &next, &unwritten, &to, NULL);
    data->at = data->end - unread;
    *count = room - unwritten;
    if (outcome != BROTLI_DECODER_RESULT_ERROR) {
        return outcome == BROTLI_DECODER_RESULT_SUCCESS ? TASK_LAST : TASK_OK;
    }
    const BrotliDecoderErrorCode cause = self->api.BrotliDecoderGetErrorCode(self->state);
    if (cause <= BROTLI_DECODER_ERROR_ALLOC_CONTEXT_MODES &&
        cause >= BROTLI_DECODER_ERROR_ALLOC_BLOCK_TYPE_TREES) {
        error_system(error, ENOMEM, "brotli");
    } else {
        error_damaged(error, feed_offset(data), "the brotli stream is invalid");
    }
    return TASK_FAILED;
}

static void release(void *state) {
    const brotli_decoder *self = state;
    if (self->state) {
        self->api.BrotliDecoderDestroyInstance(self->state);
    }
}

static bool is_one_stream(const opening *start) {
    brotli_decoder trial = {0};
    cz_error unused;
    BrotliDecoderResult outcome = begin(&trial, NULL, NULL, &unused) ? BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT
                                                                     : BROTLI_DECODER_RESULT_ERROR;
    const uint8_t *next = start->bytes;
    size_t unread = start->count;
    while (outcome == BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT) {
        uint8_t text[16 << 10], *to = text;
        size_t room = sizeof text;
        outcome = trial.api.BrotliDecoderDecompressStream(trial.state, &unread, &next, &room, &to, NULL);
    }
    release(&trial);
    return outcome == BROTLI_DECODER_RESULT_SUCCESS && !unread;
}

// Text in Brazilian Portuguese or Breton is named so too, and a very short stream may look like text.
static bool bid(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    opening start;
    if (clues->named && !peek_opening(from, &start, error)) {
        return false;
    }
    *bid =
        clues->named && (!start.is_text || (start.is_whole && is_one_stream(&start))) ? BID_SURE : BID_NONE;
    return true;
}

static chunk_source *open_source(input *from, const source_options *options) {
    static const codec library = {"a brotli stream", sizeof(brotli_decoder), NULL, false, begin, step,
                                  release,           TRAILER_REFUSED,        NULL, NULL};
    return codec_source_new(&library, from, NULL, options);
}

const file_format brotli_format = {.name = "brotli",
                                   .suffixes = SUFFIXES(".br", ".brotli"),
                                   .bid = bid,
                                   .open = open_source,
                                   .library = "libbrotli"};
