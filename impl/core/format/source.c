#include "core/format/source.h"

#include <stdlib.h>

void source_free(chunk_source *self) {
    if (self->methods->release) {
        self->methods->release(self);
    }
    free(self);
}

void source_begin(chunk_source *self, const read_plan *plan) {
    if (self->methods->begin) {
        self->methods->begin(self, plan);
    }
}

const char *why_not_in_parts(const input *from, const source_options *options, uint64_t smallest,
                             bool wins_alone) {
    const bool has_threads = options->budget && options->budget->spare > 0;
    return options->decoder != DECODER_FASTEST || options->probe ? "an algorithm is named or measured"
           : !from->regular                                      ? "the input is not a regular file"
           : options->dictionary                                 ? "it has a dictionary"
           : options->part_size                                  ? NULL
           : from->size < smallest                               ? "the file is small"
           : !has_threads && !wins_alone                         ? "no other thread is free"
                                                                 : NULL;
}
