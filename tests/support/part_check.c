#include "tests/support/part_check.h"

#include <stdlib.h>

#include "core/format/parts/source.h"

typedef struct {
    buffer text;
    cz_error error;
    decoder_report report;
} reading;

// A file that comes in pieces, like a pipe whose writer may pause.
typedef struct {
    input_stream base;
    input file;
    size_t largest_piece;
    uint64_t turn, pause_every;
} trickle;

static bool read_trickle(input_stream *stream, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    trickle *self = (trickle *)stream;
    const size_t piece = 1 + ++self->turn * 7919 % self->largest_piece;
    return input_read_some(&self->file, to, min_size(capacity, piece), count, error);
}

static bool trickle_is_ready(const input_stream *stream) {
    const trickle *self = (const trickle *)stream;
    return !self->pause_every || self->turn % self->pause_every;
}

static reading read_text(const char *path, bool is_piped, format_kind format, const source_options *options,
                         size_t most) {
    reading got = {0};
    trickle pipe = {.base = {read_trickle, trickle_is_ready, &pipe.file, false, NULL},
                    .pause_every = options->part_size % 5 * 3};
    if (!input_open(&pipe.file, path, &got.error)) {
        abort();
    }
    pipe.largest_piece = 1 + pipe.file.size / 10;
    input from = pipe.file;
    if (is_piped) {
        input_of_stream(&from, &pipe.base);
        const uint8_t *magic;
        input_peek(&from, 16, &magic, &(size_t){0}, &got.error);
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
    input_close(&pipe.file);
    return got;
}

static bool agree(const reading *got, const reading *wanted, size_t most) {
    const bool is_cut = wanted->text.length >= most && got->text.length >= most;
    return (is_cut || (got->text.length == wanted->text.length && got->error.kind == wanted->error.kind &&
                       got->error.offset == wanted->error.offset &&
                       strcmp(got->error.message, wanted->error.message) == 0)) &&
           memcmp(got->text.bytes, wanted->text.bytes, is_cut ? most : got->text.length) == 0;
}

// Where the member's start has left the spool, the route has a message of its own, and gives only whole
// blocks.
static bool agree_without_library(const reading *got, const reading *wanted, format_kind format) {
    const size_t block = format == FORMAT_ZSTD ? 128 << 10 : 1 << 20;
    return got->report.is_in_parts && !got->report.has_fallen_back && got->error.kind == ERROR_DAMAGED &&
           wanted->error.kind != ERROR_NONE && got->text.length <= wanted->text.length &&
           wanted->text.length - got->text.length <= block &&
           memcmp(got->text.bytes, wanted->text.bytes, got->text.length) == 0;
}

part_check check_parts(const buffer *file, format_kind format, size_t part_size, cpu_isa isa,
                       uint32_t threads, bool verify, size_t most) {
    memory_file stored = memory_file_new(file->bytes, file->length);
    thread_budget budget = {.spare = (int32_t)threads - 1};
    reading wanted =
        read_text(stored.path, false, format,
                  &(source_options){.isa = isa, .verify = verify, .decoder = DECODER_SERIAL}, most);
    part_check outcome = {
        .agrees = true, .failed = wanted.error.kind != ERROR_NONE, .length = wanted.text.length};
    for (int is_piped = 0; is_piped <= (format == FORMAT_ZSTD || format == FORMAT_BZIP2); is_piped++) {
        reading got = read_text(
            stored.path, is_piped, format,
            &(source_options){.isa = isa, .verify = verify, .budget = &budget, .part_size = part_size}, most);
        if (!is_piped) {
            outcome.in_parts = got.report.is_in_parts && !got.report.has_fallen_back;
            outcome.fell_back_at = got.report.fell_back_at;
        }
        if (!(agree(&got, &wanted, most) || (is_piped && agree_without_library(&got, &wanted, format))) ||
            budget.spare != (int32_t)threads - 1) {
            outcome.agrees = false;
            fprintf(stderr,
                    "%s%s in parts of %zu: %zu bytes and '%s' at %zu, and the library %zu and '%s' at %zu\n",
                    is_piped ? "piped " : "", format_name(format), part_size, got.text.length,
                    got.error.message, (size_t)got.error.offset, wanted.text.length, wanted.error.message,
                    (size_t)wanted.error.offset);
        }
        buffer_free(&got.text);
    }
    buffer_free(&wanted.text);
    memory_file_free(&stored);
    return outcome;
}
