#include "core/format/xz/blocks.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/parts/fallback.h"
#include "core/format/xz/ahead.h"
#include "core/format/xz/framing.h"

enum { SMALLEST_FILE = 64 << 10, SMALLEST_BLOCK = 4096, PIECE_SIZE = 256 << 10 };
// A spool slides only between chunks, so one chunk passes no more than this of empty streams and blocks.
enum { LONGEST_FRAMING = 1 << 20 };
// The index and the footer of a stream of one block are shorter.
enum { SHORT_ENDING = 64 };

typedef struct {
    chunk_source base;
    const file_format *format;
    xz_reader reader;
    xz_framer framer;
    xz_status status; // of the framer and its block; never XZ_STARVED
    cz_error failure; // if that is XZ_FAILED
    xz_block *block;  // that the framer is in, or will begin next; may be NULL
    bool is_starved;  // at their last step
    bool has_claimed, has_passed_block;
    xz_ahead *ahead; // for a reader that has no workers
    fallback library;
    decoder_report library_report; // apart from the source's, which the joins write to

    _Atomic uint64_t joined; // no chunk reads before this offset any more
    cz_error fault;          // of a chunk that was joined
} xz_source;

static void *chunk_new(void) {
    return memory_new(1, sizeof(xz_chunk));
}

static void chunk_free(void *chunk) {
    xz_chunk_release(chunk);
    free(chunk);
}

// Notes a status that is final, and returns whether more can be done at once.
static bool goes_on(xz_source *self, xz_status status) {
    self->is_starved = status == XZ_STARVED;
    self->status = self->is_starved ? XZ_MORE : status;
    return status == XZ_MORE;
}

static bool is_in_block(const xz_source *self) {
    return self->status == XZ_MORE && self->framer.place == XZ_IN_BLOCK;
}

static bool has_passed_enough(const xz_source *self, uint64_t start) {
    return self->reader.spool && self->framer.offset > start + LONGEST_FRAMING;
}

// The chunk's idle decoder has a dictionary whose pages are there already.
static void provide_decoder(xz_source *self, xz_chunk *chunk) {
    if (!self->block) {
        self->block = chunk->block ? chunk->block : xz_block_new(&self->reader);
        chunk->block = NULL;
    }
}

// Brings the framer into a block, if it can without waiting long.
static bool enter_block(xz_source *self) {
    const uint64_t start = self->framer.offset;
    while (self->status == XZ_MORE && !is_in_block(self) && !has_passed_enough(self, start) &&
           goes_on(self, xz_framer_step(&self->framer, self->block, &self->failure))) {
    }
    return is_in_block(self);
}

static void pass_block(xz_source *self, const xz_block *block) {
    goes_on(self, xz_framer_pass(&self->framer, block, &self->failure));
    self->has_passed_block = true;
}

// A pipe's only block leaves nothing to share, and pieces take less memory.
static bool is_only_block(const xz_source *self) {
    const xz_reader *reader = &self->reader;
    return reader->spool && !self->has_passed_block && !reader->options.part_size &&
           !spool_fill(reader->spool, self->block->end + SHORT_ENDING) && spool_look(reader->spool).is_over;
}

// A damaged block may ask for a byte more than it has.
static bool take_block(void *source, xz_chunk *chunk) {
    xz_source *self = source;
    provide_decoder(self, chunk);
    if (!enter_block(self) || !self->block->end || !xz_has_arrived(&self->reader, self->block->end + 1) ||
        is_only_block(self) || !xz_chunk_take(chunk, self->block)) {
        return false;
    }
    self->block = NULL;
    pass_block(self, chunk->block);
    return true;
}

// Decodes the framer's block until the text has that length, or no more of the block is there.
static void decode_in_order(xz_source *self, xz_chunk *chunk, size_t length) {
    xz_block *block = self->block;
    xz_status status;
    do {
        status = xz_block_decode(block, &chunk->text, length - chunk->text.length, &self->failure);
    } while (status == XZ_STARVED && chunk->text.length < length &&
             xz_has_arrived(&self->reader, block->offset + 1));
    chunk->has_packed_member |= block->starts_packed;
    if (status == XZ_ENDED) {
        pass_block(self, block);
    } else {
        goes_on(self, status);
    }
}

// Makes a complete chunk of what has arrived. The first goes on through small blocks. One that has found
// nothing to read waits for the writer, and stays empty.
static void make_piece(xz_source *self, xz_chunk *chunk) {
    const uint64_t start = self->framer.offset;
    const size_t usual = self->has_claimed ? PIECE_SIZE : OPENING_TEXT,
                 chosen = self->reader.options.part_size;
    const size_t length = chosen ? min_size(chosen, usual) : usual;
    chunk->text.length = 0;
    chunk->has_packed_member = false;
    chunk->fault.kind = ERROR_NONE;
    if (self->status == XZ_MORE && !buffer_reserve(&chunk->text, length, &self->failure)) {
        self->status = XZ_FAILED;
    }
    for (bool is_wanted = is_in_block(self); is_wanted;) {
        decode_in_order(self, chunk, length);
        is_wanted = !self->has_claimed && !is_in_block(self) && chunk->text.length < length &&
                    !has_passed_enough(self, start) && enter_block(self);
    }
    static const uint8_t nothing[BUFFER_PADDING];
    chunk->progress = (chunk_progress){.symbols = chunk->text.length ? chunk->text.bytes : nothing,
                                       .ready = chunk->text.length,
                                       .complete = true};
    chunk->reached = is_in_block(self) ? xz_block_reached(self->block) : self->framer.offset;
    if (self->status == XZ_MORE && self->is_starved && !chunk->text.length) {
        spool_await(self->reader.spool);
    }
}

// The first text of a pipe does not wait for the rest of its block.
static bool may_take_block(const xz_source *self) {
    return self->has_claimed ||
           (!self->reader.spool && self->block->header.uncompressed_size >= OPENING_TEXT);
}

static task_status claim_from_library(xz_source *self, xz_chunk *chunk) {
    decoder_report *report = &self->base.report;
    if (!self->library.library) {
        const access_point point = xz_framer_point(&self->framer);
        fallback_begin(&self->library, self->format, self->reader.from, &point, 0, &self->reader.options,
                       &self->library_report);
        report->has_fallen_back = report->is_in_parts;
        report->fell_back_at = self->framer.offset;
    }
    chunk->fault.kind = ERROR_NONE;
    chunk->reached = 0;
    cz_error failure;
    const task_status status = fallback_claim(&self->library, &chunk->text, &chunk->progress, &failure);
    chunk->has_packed_member = self->library_report.has_packed_member;
    if (status == TASK_FAILED) {
        self->failure = failure;
        self->status = XZ_FAILED;
    }
    return status;
}

// No claim fails. The last chunk is empty instead, so that its join reports the earliest fault.
static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    (void)error;
    xz_source *self = (xz_source *)source;
    xz_chunk *chunk = any_chunk;
    if (self->reader.spool) {
        spool_keep_from(self->reader.spool, self->joined);
    }
    if (self->ahead && xz_ahead_take(self->ahead, chunk)) {
        return TASK_OK;
    }
    if (self->status == XZ_MORE && may_take_block(self) && take_block(self, chunk)) {
        self->has_claimed = true;
        if (self->ahead) {
            xz_ahead_start(self->ahead);
        }
        return TASK_OK;
    }
    const task_status status = self->status == XZ_DECLINED ? claim_from_library(self, chunk) : TASK_FAILED;
    if (status != TASK_FAILED) {
        return status;
    }
    make_piece(self, chunk);
    self->has_claimed = true;
    if (self->status == XZ_FAILED && !chunk->text.length) {
        chunk->fault = self->failure;
    }
    return self->status == XZ_ENDED || chunk->fault.kind != ERROR_NONE ? TASK_LAST : TASK_OK;
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)source, (void)error;
    xz_chunk *chunk = any_chunk;
    xz_chunk_advance(chunk);
    *progress = chunk->progress;
    return true;
}

// The text before a fault is still searched, so the next join reports it, and must not wait for a writer.
static bool join(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    xz_source *self = (xz_source *)source;
    const xz_chunk *chunk = any_chunk;
    if (self->fault.kind == ERROR_NONE) {
        self->joined = chunk->reached;
        source->report.has_packed_member |= chunk->has_packed_member;
        if (chunk->fault.kind == ERROR_NONE) {
            return true;
        }
        self->fault = chunk->fault;
        input_interrupt(source->from);
        if (progress->ready) {
            return true;
        }
    }
    *error = self->fault;
    return false;
}

static void release(chunk_source *source) {
    xz_source *self = (xz_source *)source;
    if (self->ahead) {
        xz_ahead_free(self->ahead);
    }
    if (self->status == XZ_ENDED && !self->reader.spool) {
        input_seek(self->reader.from, self->reader.from->size);
    }
    fallback_release(&self->library);
    xz_block_free(self->block);
    xz_framer_release(&self->framer);
    spool_free(self->reader.spool);
}

static void begin(chunk_source *source, const read_plan *plan) {
    xz_source *self = (xz_source *)source;
    if (plan->is_in_order && source->report.is_in_parts) {
        self->ahead = xz_ahead_new(take_block, self, &self->reader.options);
        if (self->has_claimed && !is_in_block(self)) {
            xz_ahead_start(self->ahead);
        }
    }
}

// No text comes before the first block's header, so a pipe's writer is waited for until then.
static const char *judge_first_block(xz_source *self) {
    xz_reader *reader = &self->reader;
    const uint64_t start = self->framer.offset;
    if (!xz_reader_load(reader)) {
        return "liblzma is missing";
    }
    self->block = xz_block_new(reader);
    while (!enter_block(self) && self->status == XZ_MORE && !has_passed_enough(self, start)) {
        spool_await(reader->spool);
    }
    if (!is_in_block(self) || !self->block->end) {
        return "its first block does not state its size, or is very large";
    }
    const lzma_block *header = &self->block->header;
    return reader->options.part_size                    ? NULL
           : header->uncompressed_size < SMALLEST_BLOCK ? "its blocks are small"
           : !reader->spool && header->compressed_size >= reader->from->size / 8 * 7
               ? "most of it is one block"
               : NULL;
}

// What has been read of a pipe is only in the spool, so the library reads through that.
static void leave_to_library(xz_source *self, uint64_t start, const char *why) {
    xz_block_free(self->block);
    self->block = NULL;
    self->framer.offset = start;
    self->framer.streams = 0;
    self->status = XZ_DECLINED;
    self->base.decodes_in_claims = true;
    self->base.report.is_in_parts = false;
    self->base.report.why_not = why;
}

chunk_source *xz_blocks_new(const file_format *format, input *from, const source_options *options) {
    static const source_methods methods = {chunk_new, chunk_free, claim, produce, join, NULL, release, begin};
    const char *why_not = !from->regular && spool_suits(from)
                              ? why_no_parts_at_all(options, false)
                              : why_not_in_parts(from, options, SMALLEST_FILE, false);
    if (why_not) {
        return open_whole(format, from, options, why_not);
    }
    const uint64_t start = from->offset;
    spool *window = from->regular ? NULL : spool_new(from);
    xz_source *self = memory_new(1, sizeof *self);
    self->base = (chunk_source){
        .methods = &methods, .from = from, .report = {.library = format->library, .is_in_parts = true}};
    self->format = format;
    self->reader =
        (xz_reader){.from = window ? spool_input(window) : from, .spool = window, .options = *options};
    self->framer = (xz_framer){.reader = &self->reader, .offset = start};
    if ((why_not = judge_first_block(self))) {
        leave_to_library(self, start, why_not);
    }
    return &self->base;
}
