// Compressed bytes on their way from an input to a library's decoder.
#pragma once

#include "core/base/input.h"

enum { FEED_SIZE = 128 << 10 };

typedef struct {
    input *from;
    size_t at, end;
    uint8_t bytes[FEED_SIZE];
} feed;

// Reads more if all is used. Afterwards at == end only at the end of the input.
static inline bool feed_fill(feed *self, cz_error *error) {
    if (self->at < self->end) {
        return true;
    }
    self->at = self->end = 0;
    return input_read_some(self->from, self->bytes, FEED_SIZE, &self->end, error);
}

static inline uint64_t feed_offset(const feed *self) {
    return self->from->offset - (self->end - self->at);
}

static inline bool feed_cut_short(const feed *self, const char *inside, cz_error *error) {
    return error_damaged(error, feed_offset(self), "the file is cut short inside %s", inside);
}
