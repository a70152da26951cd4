#include "core/format/source.h"

#include <stdlib.h>

void source_free(chunk_source *self) {
    if (self->successor) {
        source_free(self->successor);
    }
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

int32_t source_helpers(const source_options *options) {
    const int32_t spare = options->budget ? options->budget->spare : 0;
    return spare > options->awaited_threads ? spare : options->awaited_threads;
}

const char *why_no_parts_at_all(const source_options *options, bool wins_alone) {
    const bool has_threads = source_helpers(options) > 0;
    return options->decoder != DECODER_FASTEST || options->probe ? "an algorithm is named or measured"
           : options->dictionary                                 ? "it has a dictionary"
           : !has_threads && !wins_alone && !options->part_size  ? "no other thread is free"
                                                                 : NULL;
}

const char *why_not_in_parts(const input *from, const source_options *options, uint64_t smallest,
                             bool wins_alone) {
    const char *why_not = why_no_parts_at_all(options, true);
    return why_not                                        ? why_not
           : !from->regular                               ? "the input is not a regular file"
           : from->size < smallest && !options->part_size ? "the file is small"
                                                          : why_no_parts_at_all(options, wins_alone);
}
