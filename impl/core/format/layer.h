// A source's text as an input, so that another format can read it, or at least look at its start.
#pragma once

#include "core/format/source.h"

typedef struct layer layer;

// Takes `source`, and the layer that its input is from, which may be NULL.
layer *layer_new(chunk_source *source, layer *under);
// It is decoded by the thread that reads it.
input *layer_text(layer *self);
// Whether the text has failed to decode.
bool layer_has_failed(const layer *self);
// The whole text as a source again, at no cost. It may have been peeked at, but not consumed. Freeing the
// source frees the layer; this is the one way to free it.
chunk_source *layer_source(layer *self);
// The source that it was given.
chunk_source *layer_decoder(const layer *self);
