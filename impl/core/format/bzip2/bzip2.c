// libbz2 always verifies its checksums.
#include <bzlib.h>
#include <errno.h>

#include "core/format/stream/codec.h"

static void release(void *state) {
    BZ2_bzDecompressEnd(state);
}

static bool begin(void *state, feed *data, bool verify, cz_error *error) {
    (void)data, (void)verify;
    release(state);
    return BZ2_bzDecompressInit(state, 0, 0) == BZ_OK || error_system(error, ENOMEM, "bzip2");
}

static task_status step(void *state, feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    bz_stream *stream = state;
    stream->next_in = (char *)data->bytes + data->at;
    stream->avail_in = (uint32_t)(data->end - data->at);
    stream->next_out = (char *)to;
    stream->avail_out = (uint32_t)room;
    const int outcome = BZ2_bzDecompress(stream);
    data->at = data->end - stream->avail_in;
    *count = room - stream->avail_out;
    if (outcome == BZ_OK || outcome == BZ_STREAM_END) {
        return outcome == BZ_OK ? TASK_OK : TASK_LAST;
    }
    if (outcome == BZ_MEM_ERROR) {
        error_system(error, ENOMEM, "bzip2");
    } else {
        error_damaged(error, feed_offset(data), "%s",
                      outcome == BZ_DATA_ERROR_MAGIC ? "what follows is not a bzip2 stream"
                                                     : "a bzip2 stream's data or checksum is wrong");
    }
    return TASK_FAILED;
}

static chunk_source *open_source(input *from, const source_options *options) {
    static const codec library = {"a bzip2 stream", sizeof(bz_stream), false, begin, step, release};
    return codec_source_new(&library, from, options);
}

const file_format bzip2_format = {.name = "bzip2",
                                  .suffixes = SUFFIXES(".bz2", ".tbz2", ".tbz"),
                                  .signatures = SIGNATURES({"BZh?\x31\x41\x59\x26\x53\x59", 10, 6, 0},
                                                           {"BZh?\x17\x72\x45\x38\x50\x90", 10, 5, 0}),
                                  .open = open_source};
