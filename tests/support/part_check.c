#include "tests/support/part_check.h"

#include <stdlib.h>

#include "core/format/parts/source.h"

typedef struct {
    buffer text;
    cz_error error;
    decoder_report report;
} reading;

static reading read_text(const char *path, format_kind format, const source_options *options, size_t most) {
    reading got = {0};
    input from;
    if (!input_open(&from, path, &got.error)) {
        abort();
    }
    append_bytes(&got.text, "", 0);
    chunk_source *source = format_open(format, &from, options);
    void *chunks[] = {source->methods->chunk_new(), source->methods->chunk_new()};
    uint32_t claimed = 0;
    for (task_status status = TASK_OK; status == TASK_OK && got.text.length < most;) {
        void *chunk = chunks[++claimed % 3 == 0];
        chunk_progress text = {0};
        status = source->methods->claim(source, chunk, &got.error);
        while ((status == TASK_OK || status == TASK_LAST) && !text.complete &&
               source->methods->produce(source, chunk, &text, &got.error)) {
        }
        if (text.complete && source->methods->join &&
            !source->methods->join(source, chunk, &text, &got.error)) {
            break;
        }
        append_bytes(&got.text, text.symbols, text.ready);
        if (claimed == 1) {
            source_begin(source, &(read_plan){.is_in_order = options->part_size % 2});
        }
    }
    got.report = source->report;
    source->methods->chunk_free(chunks[0]);
    source->methods->chunk_free(chunks[1]);
    source_free(source);
    input_close(&from);
    return got;
}

part_check check_parts(const buffer *file, format_kind format, size_t part_size, cpu_isa isa,
                       uint32_t threads, bool verify, size_t most) {
    memory_file stored = memory_file_new(file->bytes, file->length);
    thread_budget budget = {.spare = (int32_t)threads - 1};
    reading wanted =
        read_text(stored.path, format,
                  &(source_options){.isa = isa, .verify = verify, .decoder = DECODER_SERIAL}, most);
    reading got = read_text(
        stored.path, format,
        &(source_options){.isa = isa, .verify = verify, .budget = &budget, .part_size = part_size}, most);
    const bool is_cut = wanted.text.length >= most && got.text.length >= most;
    const part_check outcome = {
        (is_cut ||
         (got.text.length == wanted.text.length && got.error.kind == wanted.error.kind &&
          got.error.offset == wanted.error.offset && strcmp(got.error.message, wanted.error.message) == 0)) &&
            memcmp(got.text.bytes, wanted.text.bytes, is_cut ? most : got.text.length) == 0 &&
            budget.spare == (int32_t)threads - 1,
        got.report.is_in_parts && !got.report.has_fallen_back, wanted.error.kind != ERROR_NONE,
        wanted.text.length, got.report.fell_back_at};
    if (!outcome.agrees) {
        fprintf(stderr, "%s in parts of %zu: %zu bytes and '%s', and the library %zu and '%s'\n",
                format_name(format), part_size, got.text.length, got.error.message, wanted.text.length,
                wanted.error.message);
    }
    buffer_free(&wanted.text);
    buffer_free(&got.text);
    memory_file_free(&stored);
    return outcome;
}
