#include "core/format/stream/codec.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/stream/stream_source.h"

typedef struct {
    stream_decoder base;
    const codec *format;
    void *state;
    bool verify, in_member;
    bool needs_input; // the last step had room left, so the library holds no more text
    feed feed;
} codec_decoder;

bool feed_fill(feed *self, cz_error *error) {
    if (self->at < self->end) {
        return true;
    }
    self->at = self->end = 0;
    return input_read_some(self->from, self->bytes, FEED_SIZE, &self->end, error);
}

static task_status begin_member(codec_decoder *self, cz_error *error) {
    feed *data = &self->feed;
    const uint64_t start = feed_offset(data);
    do {
        if (!feed_fill(data, error)) {
            return TASK_FAILED;
        }
    } while (data->at < data->end && data->bytes[data->at] == 0 && ++data->at);
    if (data->at == data->end) {
        return TASK_LAST;
    }
    if (feed_offset(data) > start && !self->format->allows_padding) {
        error_damaged(error, feed_offset(data), "data follows the zeros after %s", self->format->member);
        return TASK_FAILED;
    }
    self->in_member = self->needs_input = true;
    return self->format->begin(self->state, data, self->verify, error) ? TASK_OK : TASK_FAILED;
}

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    codec_decoder *self = (codec_decoder *)base;
    feed *data = &self->feed;
    if (!self->in_member) {
        return begin_member(self, error);
    }
    if (self->needs_input && !feed_fill(data, error)) {
        return TASK_FAILED;
    }
    const bool starved = self->needs_input && data->at == data->end;
    const task_status status = self->format->step(self->state, data, to, room, count, error);
    if (status == TASK_OK && starved && *count == 0) {
        error_damaged(error, feed_offset(data), "the file is cut short inside %s", self->format->member);
        return TASK_FAILED;
    }
    self->needs_input = *count < room;
    self->in_member = status != TASK_LAST;
    return status == TASK_FAILED ? TASK_FAILED : TASK_OK;
}

static void free_decoder(stream_decoder *base) {
    codec_decoder *self = (codec_decoder *)base;
    if (self->format->release) {
        self->format->release(self->state);
    }
    free(self->state);
    free(self);
}

chunk_source *codec_source_new(const codec *format, input *from, const source_options *options) {
    // Clearing the feed would cost a small file more than decoding it.
    codec_decoder *self = memory_new_uncleared(sizeof *self);
    self->base = (stream_decoder){decode, free_decoder};
    self->format = format;
    self->state = memory_new(1, format->state_size);
    self->verify = options->verify;
    self->in_member = false;
    self->feed.from = from;
    self->feed.at = self->feed.end = 0;
    return stream_source_new(&self->base, from, options);
}
