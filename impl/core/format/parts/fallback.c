#include "core/format/parts/fallback.h"

#include "core/base/bits.h"

chunk_source *open_whole(const file_format *format, input *from, const source_options *options,
                         const char *why) {
    chunk_source *source = format->open_at(from, NULL, options);
    source->report.why_not = why;
    return source;
}

void fallback_begin(fallback *self, const file_format *format, input *from, const access_point *point,
                    uint64_t given, const source_options *options, decoder_report *report) {
    *self = (fallback){format->open_at(from, point, options), report, given - point->text};
    report->has_fallen_back = true;
    report->fell_back_at = point->bit / 8;
}

task_status fallback_claim(fallback *self, buffer *text, chunk_progress *progress, cz_error *error) {
    const task_status status = self->library->methods->claim(self->library, text, error);
    self->report->has_packed_member |= self->library->report.has_packed_member;
    if (status != TASK_FAILED) {
        const size_t passed = min_size(self->given, text->length);
        *progress = (chunk_progress){
            .symbols = text->bytes + passed, .ready = text->length - passed, .complete = true};
        self->given -= passed;
    }
    return status;
}

void fallback_release(const fallback *self) {
    if (self->library) {
        source_free(self->library);
    }
}
