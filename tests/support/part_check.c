#include "tests/support/part_check.h"

#include <bzlib.h>
#include <stdlib.h>
#include <zstd.h>

#include "core/format/parts/source.h"
#include "core/format/xz/liblzma.h"

typedef struct {
    buffer text;
    cz_error error;
    decoder_report report;
    bool is_by_members, was_handed_over;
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

typedef enum { AS_FILE, AS_PIPE, BY_MEMBERS } way_in;

static void read_source(chunk_source *source, const source_options *options, size_t most, reading *got) {
    void *chunks[] = {source->methods->chunk_new(), source->methods->chunk_new()};
    uint32_t claimed = 0;
    for (task_status status = TASK_OK; status == TASK_OK && got->text.length < most;) {
        void *chunk = chunks[++claimed % 3 == 0];
        chunk_progress text = {0};
        status = source->methods->claim(source, chunk, &got->error);
        while ((status == TASK_OK || status == TASK_LAST) && !text.complete &&
               source->methods->produce(source, chunk, &text, &got->error)) {
        }
        if (text.complete && source->methods->join &&
            !source->methods->join(source, chunk, &text, &got->error)) {
            break;
        }
        append_bytes(&got->text, text.symbols, text.ready);
        if (claimed == 1 && options) {
            source_begin(source, &(read_plan){.is_in_order = options->part_size % 2});
        }
    }
    got->report = source->report;
    source->methods->chunk_free(chunks[0]);
    source->methods->chunk_free(chunks[1]);
    if (got->error.kind != ERROR_NONE && source->hand_over && source->hand_over(source)) {
        got->error = (cz_error){0};
        got->was_handed_over = true;
        read_source(source->successor, NULL, most, got);
    }
}

static reading read_text(const char *path, way_in way, format_kind format, const source_options *options,
                         size_t most) {
    reading got = {0};
    trickle pipe = {.base = {read_trickle, trickle_is_ready, &pipe.file, false, NULL},
                    .pause_every = options->part_size % 5 * 3};
    if (!input_open(&pipe.file, path, &got.error)) {
        abort();
    }
    pipe.largest_piece = 1 + pipe.file.size / 10;
    input from = pipe.file;
    if (way == AS_PIPE) {
        input_of_stream(&from, &pipe.base);
        const uint8_t *magic;
        input_peek(&from, 16, &magic, &(size_t){0}, &got.error);
    }
    append_bytes(&got.text, "", 0);
    chunk_source *source = way == BY_MEMBERS ? format_at(format)->open_members(&from, 0, options) : NULL;
    got.is_by_members = source != NULL;
    source = source ? source : format_open(format, &from, options);
    read_source(source, options, most, &got);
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
    return (format == FORMAT_ZSTD || format == FORMAT_BZIP2) && got->report.is_in_parts &&
           !got->report.has_fallen_back && got->error.kind == ERROR_DAMAGED &&
           wanted->error.kind != ERROR_NONE && got->text.length <= wanted->text.length &&
           wanted->text.length - got->text.length <= block &&
           memcmp(got->text.bytes, wanted->text.bytes, got->text.length) == 0;
}

typedef struct {
    uint64_t offset, length;
} xz_reach;

// How far liblzma gets in calls that are offered so much input, and have room for one byte of text.
static xz_reach reach_in_steps(const buffer *file, bool verify, size_t offered) {
    liblzma_decoder decoder = {0};
    lzma_stream *stream = &decoder.stream;
    if (!liblzma_load(&decoder, "lzma_stream_decoder", XZ_STREAM, &(cz_error){0})) {
        abort();
    }
    lzma_ret outcome = decoder.api.start.with_flags(stream, LIBLZMA_MOST_MEMORY,
                                                    LZMA_CONCATENATED | (verify ? 0 : LZMA_IGNORE_CHECK));
    for (uint8_t byte; outcome == LZMA_OK;) {
        stream->next_in = file->bytes + stream->total_in;
        stream->avail_in = min_size(offered, file->length - stream->total_in);
        stream->next_out = &byte;
        stream->avail_out = 1;
        outcome = decoder.api.code(stream, LZMA_RUN);
    }
    const xz_reach reach = {stream->total_in, stream->total_out};
    liblzma_release(&decoder);
    return reach;
}

// liblzma notices that an LZMA2 chunk has run past its stated size only when a call returns, so how far it
// gets depends on where the calls are cut. Only such damage is found sooner by short calls.
static bool agree_on_overrun(const buffer *file, bool verify, const reading *got, const reading *wanted) {
    xz_reach least = reach_in_steps(file, verify, 1);
    least.length = min_size(least.length, reach_in_steps(file, verify, SIZE_MAX).length);
    return wanted->error.kind == ERROR_DAMAGED &&
           (least.offset < wanted->error.offset || least.length < wanted->text.length) &&
           strcmp(got->error.message, wanted->error.message) == 0 && got->error.offset >= least.offset &&
           got->text.length >= least.length &&
           memcmp(got->text.bytes, wanted->text.bytes, min_size(got->text.length, wanted->text.length)) == 0;
}

// If a block ends inside a run, libbz2 does not report the text that it wrote in that last call. The start of
// a block that czgrep gives early may be among it, and must then be what calls for one byte give.
static bool agree_on_unfinished_run(const buffer *file, const reading *got, const reading *wanted) {
    bz_stream stream = {.next_in = (char *)file->bytes, .avail_in = (uint32_t)file->length};
    bool agrees = wanted->error.kind == ERROR_DAMAGED && got->text.length > wanted->text.length &&
                  got->error.offset == wanted->error.offset &&
                  strcmp(got->error.message, wanted->error.message) == 0 &&
                  BZ2_bzDecompressInit(&stream, 0, 0) == BZ_OK;
    for (size_t at = 0; agrees && at < got->text.length; at++) {
        uint8_t byte;
        stream.next_out = (char *)&byte;
        stream.avail_out = 1;
        agrees = BZ2_bzDecompress(&stream) == BZ_OK && !stream.avail_out && byte == got->text.bytes[at];
    }
    BZ2_bzDecompressEnd(&stream);
    return agrees;
}

// libzstd passes on a stored block as it arrives, so in pieces it gives more before it finds the block too
// long. That text must be the start of what it gives for one byte of input at a time.
static bool agree_on_frame_in_pieces(const buffer *file, const reading *got, const reading *wanted) {
    if (wanted->error.kind != ERROR_DAMAGED || got->error.kind != ERROR_DAMAGED ||
        got->text.length < wanted->text.length) {
        return false;
    }
    ZSTD_DStream *stream = ZSTD_createDStream();
    ZSTD_outBuffer out = {malloc(got->text.length + 1), got->text.length + 1, 0};
    bool has_failed = false;
    for (ZSTD_inBuffer in = {file->bytes, 0, 0};
         !has_failed && in.size < file->length && out.pos < out.size;) {
        in.size++;
        has_failed = ZSTD_isError(ZSTD_decompressStream(stream, &out, &in));
    }
    const bool agrees =
        out.pos >= got->text.length && memcmp(out.dst, got->text.bytes, got->text.length) == 0;
    free(out.dst);
    ZSTD_freeDStream(stream);
    return agrees;
}

// How far ISA-L has read and written when it meets invalid data or a cut depends on the pieces that it is
// fed.
static bool agree_but_for_last_symbols(const reading *got, const reading *wanted) {
    enum { LAST_SYMBOLS = 600 };
    const size_t common = min_size(got->text.length, wanted->text.length);
    return (strstr(wanted->error.message, "data is invalid") || strstr(wanted->error.message, "cut short")) &&
           strcmp(got->error.message, wanted->error.message) == 0 &&
           max_size(got->text.length, wanted->text.length) - common <= LAST_SYMBOLS &&
           memcmp(got->text.bytes, wanted->text.bytes, common) == 0;
}

// ISA-L goes on past some invalid distance codes, and what it writes for them is unspecified. The text then
// has to agree only as far as zlib gets.
static bool agree_before_invalid_code(const char *path, cpu_isa isa, const reading *got,
                                      const reading *wanted) {
    reading strict =
        read_text(path, AS_FILE, FORMAT_GZIP, &(source_options){.isa = isa, .decoder = DECODER_LIBRARY},
                  wanted->text.length);
    const size_t sound = strict.text.length;
    const bool agrees = strict.error.kind == ERROR_DAMAGED && sound < wanted->text.length &&
                        sound <= got->text.length && got->error.kind == wanted->error.kind &&
                        memcmp(got->text.bytes, strict.text.bytes, sound) == 0;
    buffer_free(&strict.text);
    return agrees;
}

part_check check_parts(const buffer *file, format_kind format, size_t part_size, cpu_isa isa,
                       uint32_t threads, bool verify, size_t most) {
    memory_file stored = memory_file_new(file->bytes, file->length);
    thread_budget budget = {.spare = (int32_t)threads - 1};
    reading wanted =
        read_text(stored.path, AS_FILE, format,
                  &(source_options){.isa = isa, .verify = verify, .decoder = DECODER_SERIAL}, most);
    part_check outcome = {
        .agrees = true, .failed = wanted.error.kind != ERROR_NONE, .length = wanted.text.length};
    for (way_in way = AS_FILE; way <= (format_at(format)->open_members ? BY_MEMBERS : AS_PIPE); way++) {
        const bool is_piped = way == AS_PIPE;
        reading got = read_text(stored.path, way, format,
                                &(source_options){.isa = isa,
                                                  .verify = verify,
                                                  .budget = &budget,
                                                  .part_size = part_size,
                                                  .may_end_early = part_size % 3 == 0},
                                most);
        outcome.by_members |= got.is_by_members && !got.was_handed_over;
        if (way == AS_FILE) {
            outcome.in_parts = got.report.is_in_parts && !got.report.has_fallen_back;
            outcome.fell_back_at = got.report.fell_back_at;
        }
        if (!(agree(&got, &wanted, most) || (is_piped && agree_without_library(&got, &wanted, format)) ||
              (is_piped && format == FORMAT_GZIP && agree_but_for_last_symbols(&got, &wanted)) ||
              (format == FORMAT_BZIP2 && agree_on_unfinished_run(file, &got, &wanted)) ||
              (is_piped && format == FORMAT_ZSTD && agree_on_frame_in_pieces(file, &got, &wanted)) ||
              (format == FORMAT_GZIP && agree_before_invalid_code(stored.path, isa, &got, &wanted)) ||
              (format == FORMAT_XZ && agree_on_overrun(file, verify, &got, &wanted))) ||
            budget.spare != (int32_t)threads - 1) {
            outcome.agrees = false;
            fprintf(stderr,
                    "%s%s in parts of %zu: %zu bytes and '%s' at %zu, and the library %zu and '%s' at %zu\n",
                    is_piped            ? "piped "
                    : way == BY_MEMBERS ? "members of "
                                        : "",
                    format_name(format), part_size, got.text.length, got.error.message,
                    (size_t)got.error.offset, wanted.text.length, wanted.error.message,
                    (size_t)wanted.error.offset);
        }
        buffer_free(&got.text);
    }
    buffer_free(&wanted.text);
    memory_file_free(&stored);
    return outcome;
}
