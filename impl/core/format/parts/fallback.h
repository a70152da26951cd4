// Where a parallel decoder gives up, the format's library goes on from its last access point. So the text and
// the message about any damage are the library's, for any number of threads.
#pragma once

#include "core/format/file_format.h"

// A zeroed one has not begun.
typedef struct {
    chunk_source *library;
    decoder_report *report;
    uint64_t given; // what is still to be passed over in its text
} fallback;

// The library for the whole input, which is not decoded in parts for that reason.
chunk_source *open_whole(const file_format *format, input *from, const source_options *options,
                         const char *why);

// The first `given` bytes of the text are not given again. The point lies within them.
void fallback_begin(fallback *self, const file_format *format, input *from, const access_point *point,
                    uint64_t given, const source_options *options, decoder_report *report);
// Makes a complete chunk in `text`. Returns as a claim does.
task_status fallback_claim(fallback *self, buffer *text, chunk_progress *progress, cz_error *error);
void fallback_release(const fallback *self);
