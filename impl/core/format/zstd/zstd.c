// zstd, with windows up to the format's largest on 64 bits.
#define ZSTD_STATIC_LINKING_ONLY // for the name of one parameter
#include <errno.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "core/base/library.h"
#include "core/format/stream/codec.h"
#include "core/format/zstd/parts.h"

// clang-format off
#define ZSTD_FUNCTIONS(F) \
    F(ZSTD_DCtx_loadDictionary_byReference) F(ZSTD_DCtx_setParameter) F(ZSTD_createDCtx) \
    F(ZSTD_decompressStream) F(ZSTD_freeDCtx) F(ZSTD_getErrorCode) \
    F(ZSTD_getErrorName) F(ZSTD_isError)
// clang-format on

typedef struct {
    struct {
        ZSTD_FUNCTIONS(LIBRARY_POINTER)
    } api;
    ZSTD_DCtx *context;
    uint64_t sound; // the offset after the last block that gave text, or else of the frame
} zstd_decoder;

static bool begin(void *state, feed *data, const source_options *options, cz_error *error) {
    static const char *const names[] = {ZSTD_FUNCTIONS(LIBRARY_NAME) NULL};
    zstd_decoder *self = state;
    self->sound = feed_offset(data);
    if (!self->context && !library_load("libzstd.so.1", "libzstd1", names, &self->api, error)) {
        return false;
    }
    if (!self->context && (self->context = self->api.ZSTD_createDCtx())) {
        self->api.ZSTD_DCtx_setParameter(self->context, ZSTD_d_windowLogMax, ZSTD_WINDOWLOG_MAX);
        self->api.ZSTD_DCtx_setParameter(self->context, ZSTD_d_forceIgnoreChecksum, !options->verify);
        const buffer *dictionary = options->dictionary;
        if (dictionary && self->api.ZSTD_isError(self->api.ZSTD_DCtx_loadDictionary_byReference(
                              self->context, dictionary->bytes, dictionary->length))) {
            return error_set(error, ERROR_USAGE, "zstd cannot load the dictionary");
        }
    }
    return self->context || error_system(error, ENOMEM, "zstd");
}

static task_status step(void *state, feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    // A call that fails does not say what it has written. So one call only gives what is decoded, and the
    // next only decodes, and no text before the damage is lost.
    zstd_decoder *self = state;
    ZSTD_inBuffer in = {data->bytes, data->end, data->at};
    ZSTD_outBuffer out = {to, room, 0};
    size_t outcome = self->api.ZSTD_decompressStream(self->context, &(ZSTD_outBuffer){to, 0, 0}, &in);
    if (outcome && !self->api.ZSTD_isError(outcome)) {
        outcome = self->api.ZSTD_decompressStream(self->context, &out,
                                                  &(ZSTD_inBuffer){data->bytes + in.pos, 0, 0});
    }
    data->at = in.pos;
    *count = out.pos;
    self->sound = out.pos ? feed_offset(data) : self->sound;
    if (!self->api.ZSTD_isError(outcome)) {
        return outcome ? TASK_OK : TASK_LAST;
    }
    if (self->api.ZSTD_getErrorCode(outcome) == ZSTD_error_memory_allocation) {
        error_system(error, ENOMEM, "zstd's window");
    } else if (self->api.ZSTD_getErrorCode(outcome) == ZSTD_error_frameParameter_windowTooLarge) {
        error_set(error, ERROR_UNSUPPORTED, "the zstd frame's window is over the limit of 2 GiB");
    } else if (self->api.ZSTD_getErrorCode(outcome) == ZSTD_error_dictionary_wrong) {
        error_set(error, ERROR_UNSUPPORTED,
                  "the zstd frame needs the dictionary that it was made with; name it with --dictionary");
    } else {
        error_damaged(error, self->sound, "zstd fails at or after this offset: %s",
                      self->api.ZSTD_getErrorName(outcome));
        // A frame need not say that it has a dictionary.
        if (self->api.ZSTD_getErrorCode(outcome) == ZSTD_error_corruption_detected ||
            self->api.ZSTD_getErrorCode(outcome) == ZSTD_error_dictionary_corrupted) {
            error_append(error, ", or the frame needs a dictionary (--dictionary)");
        }
    }
    return TASK_FAILED;
}

static void release(void *state) {
    const zstd_decoder *self = state;
    if (self->context) {
        self->api.ZSTD_freeDCtx(self->context);
    }
}

static bool starts_member(const uint8_t *bytes) {
    return (bytes[0] == 0x28 && bytes[1] == 0xB5) || (bytes[0] >> 4 == 5 && bytes[1] == 0x2A);
}

static chunk_source *open_at(input *from, const access_point *point, const source_options *options) {
    static const codec library = {"a zstd frame", sizeof(zstd_decoder), starts_member, false, begin, step,
                                  release,        TRAILER_IS_TEXT,      NULL};
    return codec_source_new(&library, from, point, options);
}

extern const file_format zstd_format;

static chunk_source *open_source(input *from, const source_options *options) {
    return parts_source_new(&zstd_parts, &zstd_format, from, options);
}

const file_format zstd_format = {.name = "zstd",
                                 .suffixes = SUFFIXES(".zst", ".zstd", ".tzst"),
                                 .signatures = SIGNATURES({"\x28\xB5\x2F\xFD", 4, 2, 0}),
                                 .open = open_source,
                                 .open_at = open_at,
                                 .library = "libzstd"};
