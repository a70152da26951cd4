#include <errno.h>
#include <lzma.h>

#include "core/format/stream/codec.h"

// A dictionary of 2 GiB, as for zstd. xz itself writes none over 1.5 GiB.
#define MOST_MEMORY ((UINT64_C(2) << 30) + (1 << 20))

static bool begin(void *state, feed *data, bool verify, cz_error *error) {
    (void)data;
    return lzma_stream_decoder(state, MOST_MEMORY,
                               verify ? LZMA_TELL_UNSUPPORTED_CHECK : LZMA_IGNORE_CHECK) == LZMA_OK ||
           error_system(error, ENOMEM, "xz");
}

static task_status step(void *state, feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    lzma_stream *stream = state;
    stream->next_in = data->bytes + data->at;
    stream->avail_in = data->end - data->at;
    stream->next_out = to;
    stream->avail_out = room;
    const lzma_ret outcome = lzma_code(stream, LZMA_RUN);
    data->at = data->end - stream->avail_in;
    *count = room - stream->avail_out;
    if (outcome == LZMA_OK || outcome == LZMA_BUF_ERROR || outcome == LZMA_STREAM_END) {
        return outcome == LZMA_STREAM_END ? TASK_LAST : TASK_OK;
    }
    if (outcome == LZMA_MEM_ERROR) {
        error_system(error, ENOMEM, "xz's dictionary");
    } else if (outcome == LZMA_MEMLIMIT_ERROR) {
        error_set(error, ERROR_UNSUPPORTED, "the xz stream's dictionary is over the limit of 2 GiB");
    } else {
        error_damaged(error, feed_offset(data), "%s",
                      outcome == LZMA_FORMAT_ERROR ? "what follows is not an xz stream"
                      : outcome == LZMA_DATA_ERROR
                          ? "an xz stream's data or checksum is wrong"
                          : "an xz stream has a filter or a checksum that liblzma does not know");
    }
    return TASK_FAILED;
}

static void release(void *state) {
    lzma_end(state);
}

static chunk_source *open_source(input *from, const source_options *options) {
    static const codec library = {"an xz stream", sizeof(lzma_stream), true, begin, step, release};
    return codec_source_new(&library, from, options);
}

const file_format xz_format = {.name = "xz",
                               .suffixes = SUFFIXES(".xz", ".txz"),
                               .signatures = SIGNATURES({"\xFD\x37\x7A\x58\x5A\x00", 6, 2, 0}),
                               .open = open_source};
