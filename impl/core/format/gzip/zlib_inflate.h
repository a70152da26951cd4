// A raw deflate stream, decoded by zlib. It is a baseline: portable C in the manner of gunzip, where ISA-L is
// vector assembly.
#pragma once

#include "core/format/stream/codec.h"

typedef struct zlib_inflater zlib_inflater;

// Starts a stream. `*self` is NULL at first, and is used again afterwards.
bool zlib_inflate_begin(zlib_inflater **self, cz_error *error);
// As inflate_step.
task_status zlib_inflate_step(zlib_inflater *self, feed *data, uint8_t *to, size_t room, size_t *count,
                              const char *what, cz_error *error);
void zlib_inflate_free(zlib_inflater *self);
