// The text of a format that can only be decoded from front to back. Claims decode, so decoding and matching
// overlap on two threads.
#pragma once

#include "core/format/source.h"

// The least room that a decoder is given. An LZW string fits in it.
enum { STREAM_ROOM = 64 << 10 };

typedef struct stream_decoder {
    // Adds text to to[0, room), which is padded like a buffer, and sets `*count`, also when it fails. It
    // reads the input at most once. Returns TASK_OK, TASK_LAST or TASK_FAILED.
    task_status (*decode)(struct stream_decoder *self, uint8_t *to, size_t room, size_t *count,
                          cz_error *error);
    void (*free)(struct stream_decoder *self);
    decoder_report *report; // its source's; stream_source_new sets it
} stream_decoder;

// Takes the decoder. The source's chunks are buffers.
chunk_source *stream_source_new(stream_decoder *decoder, const input *from, const source_options *options);
