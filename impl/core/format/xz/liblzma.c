#include "core/format/xz/liblzma.h"

#include <errno.h>
#include <string.h>

#include "core/base/library.h"

bool liblzma_load(liblzma_decoder *self, const char *start, const char *member, cz_error *error) {
    const char *const names[] = {start, "lzma_code", "lzma_end", NULL};
    if (!self->member && library_load("liblzma.so.5", "liblzma5", names, &self->api, error)) {
        self->member = member;
    }
    return self->member != NULL;
}

bool liblzma_check_start(lzma_ret outcome, cz_error *error) {
    return outcome == LZMA_OK || error_system(error, ENOMEM, "liblzma");
}

void liblzma_explain(lzma_ret outcome, const char *member, uint64_t offset, cz_error *error) {
    if (outcome == LZMA_MEM_ERROR) {
        error_system(error, ENOMEM, "the decoder's dictionary");
    } else if (outcome == LZMA_MEMLIMIT_ERROR) {
        error_set(error, ERROR_UNSUPPORTED, "the%s's dictionary is over the limit of 2 GiB",
                  strchr(member, ' '));
    } else if (outcome == LZMA_FORMAT_ERROR) {
        error_damaged(error, offset, "what follows is not %s", member);
    } else {
        error_damaged(error, offset, "%s%s", member,
                      outcome == LZMA_DATA_ERROR ? "'s data or checksum is wrong"
                                                 : " has a filter or a checksum that liblzma does not know");
    }
}

task_status liblzma_step(void *state, feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    liblzma_decoder *self = state;
    lzma_stream *stream = &self->stream;
    stream->next_in = data->bytes + data->at;
    stream->avail_in = data->end - data->at;
    stream->next_out = to;
    stream->avail_out = room;
    const lzma_ret outcome = self->api.code(stream, LZMA_RUN);
    data->at = data->end - stream->avail_in;
    *count = room - stream->avail_out;
    if (outcome == LZMA_OK || outcome == LZMA_BUF_ERROR || outcome == LZMA_STREAM_END) {
        return outcome == LZMA_STREAM_END ? TASK_LAST : TASK_OK;
    }
    liblzma_explain(outcome, self->member, feed_offset(data), error);
    return TASK_FAILED;
}

void liblzma_release(void *state) {
    liblzma_decoder *self = state;
    if (self->member) {
        self->api.end(&self->stream);
    }
}
