// A raw deflate stream, decoded by ISA-L. Its callers read the headers and keep the checksums: on arm64,
// ISA-L before 2.32 takes its own checksum flag for a part of a block's last-block bit.
#pragma once

#include "core/format/gzip/isal.h"
#include "core/format/stream/codec.h"

// As codec.step, on a state from isal_inflate_init. At the end, the feed is at the byte after the stream.
// `what` is for the message.
task_status inflate_step(const isal_api *isal, struct inflate_state *state, feed *data, uint8_t *to,
                         size_t room, size_t *count, const char *what, cz_error *error);
