#include "core/format/gzip/zlib_inflate.h"

#include <errno.h>
#include <stdlib.h>
#include <zlib.h>

#include "core/base/library.h"
#include "core/base/memory.h"

#define ZLIB_FUNCTIONS(F) F(inflateInit2_) F(inflateReset) F(inflate) F(inflateEnd)

struct zlib_inflater {
    struct {
        ZLIB_FUNCTIONS(LIBRARY_POINTER)
    } api;
    z_stream stream;
};

bool zlib_inflate_begin(zlib_inflater **self, cz_error *error) {
    static const char *const names[] = {ZLIB_FUNCTIONS(LIBRARY_NAME) NULL};
    if (*self) {
        (*self)->api.inflateReset(&(*self)->stream);
        return true;
    }
    zlib_inflater *made = memory_new(1, sizeof *made);
    if (!library_load("libz.so.1", "zlib1g", names, &made->api, error) ||
        (made->api.inflateInit2_(&made->stream, -MAX_WBITS, ZLIB_VERSION, sizeof made->stream) != Z_OK &&
         !error_system(error, ENOMEM, "zlib"))) {
        free(made);
        return false;
    }
    *self = made;
    return true;
}

task_status zlib_inflate_step(zlib_inflater *self, feed *data, uint8_t *to, size_t room, size_t *count,
                              const char *what, cz_error *error) {
    z_stream *stream = &self->stream;
    stream->next_in = data->bytes + data->at;
    stream->avail_in = (uInt)(data->end - data->at);
    stream->next_out = to;
    stream->avail_out = (uInt)room;
    const int outcome = self->api.inflate(stream, Z_NO_FLUSH);
    data->at = data->end - stream->avail_in;
    *count = room - stream->avail_out;
    if (outcome == Z_OK || outcome == Z_BUF_ERROR || outcome == Z_STREAM_END) {
        return outcome == Z_STREAM_END ? TASK_LAST : TASK_OK;
    }
    if (outcome == Z_MEM_ERROR) {
        error_system(error, ENOMEM, "zlib");
    } else {
        error_damaged(error, feed_offset(data), "%s's compressed data is invalid", what);
    }
    return TASK_FAILED;
}

void zlib_inflate_free(zlib_inflater *self) {
    if (self) {
        self->api.inflateEnd(&self->stream);
        free(self);
    }
}
