#include "core/format/xz/blocks.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/parts/fallback.h"
#include "core/format/xz/framing.h"
#include "core/format/xz/liblzma.h"

enum { SMALLEST_FILE = 64 << 10, SMALLEST_BLOCK = 4096, PIECE_SIZE = 128 << 10, READ_SIZE = 32 << 10 };

typedef struct {
    chunk_source base;
    const file_format *format;
    input *from;
    source_options options;
    xz_framer framer;
    parts_status status; // of the framer
    part_queue *queue;   // decodes ahead, for a reader that has no workers
    bool is_begun;       // until then no thread runs, so only as much is decoded as is asked for
    fallback library;
    cz_error fault; // of a block that was joined
} xz_source;

typedef struct {
    file_part base; // its data is the text
    xz_header header;
    lzma_stream stream;
    __typeof__(lzma_end) *end;  // once the stream has been used
    uint64_t offset, input_end; // of what is still to be read
    chunk_progress progress;
    cz_error fault; // met after its text
    uint8_t input[READ_SIZE];
} xz_chunk;

static void *chunk_new(void) {
    return memory_new(1, sizeof(xz_chunk));
}

static void chunk_free(void *any_chunk) {
    xz_chunk *chunk = any_chunk;
    if (chunk->end) {
        chunk->end(&chunk->stream);
    }
    buffer_free(&chunk->base.data);
    free(chunk);
}

// Without the memory for a block, the library may still do with less.
static bool open_block(void *source, file_part *part) {
    xz_source *self = source;
    xz_chunk *chunk = (xz_chunk *)part;
    if (self->status != PARTS_MORE ||
        (self->status = xz_next_header(&self->framer, &chunk->header)) != PARTS_MORE) {
        return false;
    }
    const xz_api *api = &self->framer.api;
    const size_t length = chunk->header.block.uncompressed_size;
    cz_error unused;
    part->data.length = chunk->stream.avail_in = 0;
    chunk->end = api->lzma_end;
    if (!buffer_reserve(&part->data, length + 1, &unused) ||
        api->lzma_block_decoder(&chunk->stream, &chunk->header.block) != LZMA_OK ||
        !xz_pass_block(&self->framer, &chunk->header)) {
        api->lzma_end(&chunk->stream);
        self->status = PARTS_DECLINED;
    }
    xz_header_release(&chunk->header);
    chunk->offset = chunk->header.data;
    chunk->input_end = self->framer.offset;
    chunk->progress = (chunk_progress){.symbols = part->data.bytes, .most = length + 1, .may_be_left = true};
    chunk->fault.kind = ERROR_NONE;
    return self->status == PARTS_MORE;
}

// One call of the library. Returns whether the block has more.
static bool step(const xz_source *self, xz_chunk *chunk) {
    lzma_stream *stream = &chunk->stream;
    if (!stream->avail_in) {
        // A damaged block may ask for a byte more than it has.
        const size_t wanted =
            chunk->offset < chunk->input_end ? min_size(READ_SIZE, chunk->input_end - chunk->offset) : 1;
        stream->next_in = chunk->input;
        if (!input_read_at(self->from, chunk->offset, chunk->input, wanted, &stream->avail_in,
                           &chunk->fault)) {
            return false;
        }
        chunk->offset += stream->avail_in;
    }
    const bool is_starved = !stream->avail_in;
    const size_t room = stream->avail_out;
    const lzma_ret outcome = self->framer.api.lzma_code(stream, LZMA_RUN);
    if (outcome == LZMA_OK || outcome == LZMA_BUF_ERROR) {
        return !is_starved || stream->avail_out < room ||
               error_damaged(&chunk->fault, chunk->offset, "the file is cut short inside " XZ_STREAM);
    }
    if (outcome != LZMA_STREAM_END) {
        liblzma_explain(outcome, XZ_STREAM, chunk->offset - stream->avail_in, &chunk->fault);
    }
    return false;
}

// The room is one byte more than the block states, so a block that fills it is damaged.
static void decode_piece(const xz_source *self, xz_chunk *chunk) {
    chunk_progress *progress = &chunk->progress;
    lzma_stream *stream = &chunk->stream;
    stream->next_out = chunk->base.data.bytes + progress->ready;
    stream->avail_out =
        min_size(self->is_begun ? PIECE_SIZE : INPUT_PEEK_SIZE, progress->most - progress->ready);
    while (stream->avail_out && !progress->complete) {
        progress->complete = !step(self, chunk);
    }
    progress->ready = (size_t)(stream->next_out - progress->symbols);
    if (progress->ready == progress->most && !progress->complete) {
        liblzma_explain(LZMA_DATA_ERROR, XZ_STREAM, chunk->offset - stream->avail_in, &chunk->fault);
        progress->complete = true;
    }
}

static void decode_block(void *source, file_part *part) {
    xz_chunk *chunk = (xz_chunk *)part;
    while (!chunk->progress.complete) {
        decode_piece(source, chunk);
    }
    chunk->end(&chunk->stream);
}

static bool take_decoded_block(xz_source *self, xz_chunk *chunk) {
    xz_chunk *decoded = (xz_chunk *)part_queue_at(self->queue, 0);
    if (decoded) {
        const buffer spare = chunk->base.data;
        chunk->base.data = decoded->base.data;
        chunk->progress = decoded->progress;
        chunk->fault = decoded->fault;
        decoded->base.data = spare;
        part_queue_drop(self->queue, 0);
    }
    return decoded != NULL;
}

// Makes one complete chunk of a small first block and those after it.
static bool gather_opening(xz_source *self, xz_chunk *chunk, cz_error *error) {
    buffer text = {0};
    bool sound = buffer_reserve(&text, OPENING_TEXT, error);
    do {
        decode_block(self, &chunk->base);
        sound = sound && buffer_append(&text, chunk->progress.symbols, chunk->progress.ready, error);
    } while (sound && text.length < OPENING_TEXT && chunk->fault.kind == ERROR_NONE &&
             open_block(self, &chunk->base));
    buffer_free(&chunk->base.data);
    chunk->base.data = text;
    chunk->progress = (chunk_progress){.symbols = text.bytes, .ready = text.length, .complete = true};
    return sound;
}

// The last chunk is empty, so that its join can report a fault of the last block.
static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    xz_source *self = (xz_source *)source;
    xz_chunk *chunk = any_chunk;
    const bool is_first = !self->queue && !self->framer.text;
    if (self->queue ? take_decoded_block(self, chunk) : open_block(self, &chunk->base)) {
        return !is_first || self->framer.text >= OPENING_TEXT || gather_opening(self, chunk, error)
                   ? TASK_OK
                   : TASK_FAILED;
    }
    chunk->fault.kind = ERROR_NONE;
    if (self->status == PARTS_ENDED) {
        static const uint8_t nothing[BUFFER_PADDING];
        chunk->progress = (chunk_progress){.symbols = nothing, .complete = true};
        return TASK_LAST;
    }
    if (!self->library.library) {
        fallback_begin(&self->library, self->format, self->from, &self->framer.point, self->framer.text,
                       &self->options, &source->report);
    }
    return fallback_claim(&self->library, &chunk->base.data, &chunk->progress, error);
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)error;
    xz_chunk *chunk = any_chunk;
    if (!chunk->progress.complete) {
        decode_piece((const xz_source *)source, chunk);
    }
    *progress = chunk->progress;
    return true;
}

// The text before a fault is still searched.
static bool join(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)progress;
    xz_source *self = (xz_source *)source;
    const xz_chunk *chunk = any_chunk;
    if (self->fault.kind != ERROR_NONE) {
        *error = self->fault;
        return false;
    }
    if (chunk->fault.kind != ERROR_NONE) {
        self->fault = chunk->fault;
    }
    return true;
}

static void release(chunk_source *source) {
    xz_source *self = (xz_source *)source;
    if (self->queue) {
        part_queue_free(self->queue);
    }
    if (self->status == PARTS_ENDED) {
        input_seek(self->from, self->from->size);
    }
    fallback_release(&self->library);
    xz_framer_release(&self->framer);
}

static void begin(chunk_source *source, const read_plan *plan) {
    static const part_methods ahead = {sizeof(xz_chunk), open_block, decode_block, 0};
    xz_source *self = (xz_source *)source;
    self->is_begun = true;
    if (plan->is_in_order) {
        self->queue = part_queue_new(&ahead, self, self->options.budget);
        part_queue_start(self->queue);
    }
}

// One block, or most of the file in one, leaves nothing to share.
static const char *judge_first_block(xz_source *self) {
    xz_header header;
    if (!xz_framer_open(&self->framer) || xz_next_header(&self->framer, &header) != PARTS_MORE) {
        return "its first block does not state its size, or is very large";
    }
    xz_header_release(&header);
    return self->options.part_size                                    ? NULL
           : header.block.uncompressed_size < SMALLEST_BLOCK          ? "its blocks are small"
           : header.block.compressed_size >= self->from->size / 8 * 7 ? "most of it is one block"
                                                                      : NULL;
}

chunk_source *xz_blocks_new(const file_format *format, input *from, const source_options *options) {
    static const source_methods methods = {chunk_new, chunk_free, claim, produce, join, NULL, release, begin};
    const char *why_not = why_not_in_parts(from, options, SMALLEST_FILE, false);
    if (why_not) {
        return open_whole(format, from, options, why_not);
    }
    xz_source *self = memory_new(1, sizeof *self);
    *self = (xz_source){.base = {.methods = &methods,
                                 .from = from,
                                 .report = {.library = format->library, .is_in_parts = true}},
                        .format = format,
                        .from = from,
                        .options = *options,
                        .framer = {.from = from, .options = &self->options, .offset = from->offset}};
    if ((why_not = judge_first_block(self))) {
        source_free(&self->base);
        return open_whole(format, from, options, why_not);
    }
    return &self->base;
}
