#include "core/format/stream/codec.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/format.h"
#include "core/format/stream/stream_source.h"

typedef struct {
    stream_decoder base;
    const codec *format;
    void *state;
    source_options options;
    access_point first; // where it begins
    bool started, in_member, in_trailer;
    bool needs_input;            // the last step had room left, so the library holds no more text
    uint8_t head[LONGEST_MAGIC]; // of the text of a member after the first
    size_t head_length;
    feed feed;
} codec_decoder;

bool feed_fill(feed *self, cz_error *error) {
    if (self->at < self->end) {
        return true;
    }
    size_t count = 0;
    const bool sound = input_read_some(self->from, self->bytes + FEED_SLACK, FEED_SIZE, &count, error);
    self->at = FEED_SLACK;
    self->end = FEED_SLACK + count;
    return sound;
}

bool feed_read(feed *self, uint8_t *to, size_t count, const char *what, cz_error *error) {
    for (size_t index = 0; index < count; index++) {
        if (!feed_fill(self, error)) {
            return false;
        }
        if (self->at == self->end) {
            return error_damaged(error, feed_offset(self), "the file is cut short inside %s", what);
        }
        to[index] = self->bytes[self->at++];
    }
    return true;
}

// Moves to the next member. Returns TASK_LAST if there is none.
static task_status find_member(codec_decoder *self, cz_error *error) {
    const codec *format = self->format;
    feed *data = &self->feed;
    const uint64_t start = feed_offset(data);
    bool only_zeros = true;
    for (;; only_zeros &= !data->bytes[data->at++]) {
        if (!feed_fill(data, error)) {
            return TASK_FAILED;
        }
        if (data->at == data->end) {
            // To xz, padding is zeros in groups of four.
            const bool refused = self->options.ignores_trailing_bytes && format->allows_padding &&
                                 (!only_zeros || (feed_offset(data) - start) % 4);
            if (refused) {
                error_damaged(error, start, "data follows the end of %s", format->member);
            }
            return refused ? TASK_FAILED : TASK_LAST;
        }
        if (!is_padding(data->bytes[data->at])) {
            break;
        }
    }
    const bool may_follow =
        format->starts_member && (feed_offset(data) == start || (only_zeros && format->allows_padding));
    if (!may_follow) {
        error_damaged(error, feed_offset(data), "data follows %s %s",
                      feed_offset(data) == start ? "the end of"
                      : only_zeros               ? "the zeros after"
                                                 : "the white space after",
                      format->member);
    }
    return may_follow ? TASK_OK : TASK_FAILED;
}

// The same for the format's own tool, to which all that does not start like a member is the trailer.
static task_status find_member_or_trailer(codec_decoder *self, cz_error *error) {
    feed *data = &self->feed;
    if (!feed_fill(data, error)) {
        return TASK_FAILED;
    }
    if (data->at == data->end) {
        return TASK_LAST;
    }
    const uint8_t *second = data->bytes + data->at + 1;
    size_t count = data->end - data->at - 1;
    if (!count && !input_peek(data->from, 1, &second, &count, error)) {
        return TASK_FAILED;
    }
    self->in_trailer = !count || !self->format->starts_member((uint8_t[]){data->bytes[data->at], *second});
    return self->in_trailer && self->format->trailer == TRAILER_DROPPED ? TASK_LAST : TASK_OK;
}

static task_status copy_trailer(feed *data, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    if (!feed_fill(data, error)) {
        return TASK_FAILED;
    }
    *count = min_size(room, data->end - data->at);
    memcpy(to, data->bytes + data->at, *count);
    data->at += *count;
    return *count ? TASK_OK : TASK_LAST;
}

static task_status begin_member(codec_decoder *self, cz_error *error) {
    const task_status status =
        !self->started ? TASK_OK
        : self->options.ignores_trailing_bytes && self->format->trailer != TRAILER_REFUSED
            ? find_member_or_trailer(self, error)
            : find_member(self, error);
    if (status == TASK_LAST && self->format->finish) {
        self->format->finish(self->state, self->feed.from);
    }
    if (status != TASK_OK || self->in_trailer) {
        return status;
    }
    self->head_length = self->started ? 0 : sizeof self->head;
    const bool resumes = !self->started && !self->first.starts_member;
    self->started = self->in_member = self->needs_input = true;
    const bool sound =
        resumes ? self->format->resume(self->state, &self->feed, &self->first, &self->options, error)
                : self->format->begin(self->state, &self->feed, &self->options, error);
    return sound ? TASK_OK : TASK_FAILED;
}

static void see_head(codec_decoder *self, const uint8_t *text, size_t length) {
    const size_t count = min_size(length, sizeof self->head - self->head_length);
    memcpy(self->head + self->head_length, text, count);
    self->head_length += count;
    self->base.report->has_packed_member |=
        count && self->head_length == sizeof self->head && starts_with_magic(self->head);
}

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    codec_decoder *self = (codec_decoder *)base;
    feed *data = &self->feed;
    if (self->in_trailer) {
        return copy_trailer(data, to, room, count, error);
    }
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
    see_head(self, to, *count);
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

chunk_source *codec_source_new(const codec *format, input *from, const access_point *point,
                               const source_options *options) {
    if (point) {
        input_seek(from, point->bit / 8);
    }
    // Clearing the feed would cost a small file more than decoding it.
    codec_decoder *self = memory_new_uncleared(sizeof *self);
    self->base = (stream_decoder){.decode = decode, .free = free_decoder};
    self->format = format;
    self->state = memory_new(1, format->state_size);
    self->options = *options;
    self->first = point ? *point : (access_point){.starts_member = true};
    self->started = self->first.follows_member;
    self->in_member = self->in_trailer = false;
    self->feed.from = from;
    self->feed.at = self->feed.end = FEED_SLACK;
    return stream_source_new(&self->base, from, options);
}
