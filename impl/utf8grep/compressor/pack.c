#include "utf8grep/compressor/pack.h"

#include <stdlib.h>

#include "core/base/hash/xxh32.h"
#include "core/base/memory.h"
#include "core/format/lz4/frame.h"
#include "core/index/writer.h"
#include "utf8grep/compressor/compress.h"
#include "utf8grep/compressor/sequences.h"

// The smaller block stays in the cache when it is searched; the larger saves another half percent.
enum { FAST_BLOCK_SIZE = 1 << 20, HIGH_BLOCK_SIZE = 4 << 20, SMALLEST_BLOCK_SIZE = 16, LONGEST_CUT = 3 };
// With an index, a frame ends after about so many blocks or bytes, which bounds the filters that are held. A
// block ends with a line, if one ends in the last eighth of it.
enum { INDEXED_BLOCK_SIZE = 256 << 10, FRAME_BLOCKS = 256, FRAME_TEXT = 64 << 20, LINE_CUT_SHARE = 8 };
// From this size on, an indexed frame's header allows blocks of FAST_BLOCK_SIZE. A reader then takes each
// block by itself, and with room to spare, which decodes 4% faster.
enum { SMALLEST_ROOMY_BLOCK = 128 << 10 };
// An indexed frame ends in a short stored block, its tail. After a compressed block with a checksum, the lz4
// command reads 4 bytes too far, and would lose the summary's magic number.
enum { TAIL_SHARE = 128 };

typedef struct {
    input *from;
    output *to;
    const pack_options *options;
    block_compressor *compress;
    size_t block_size;
    uint64_t frame_text; // after which a frame ends
    // Used by claims.
    buffer cut; // the start of a character or a line that did not fit the last block
    uint64_t claimed, frame_end;
    block_lead lead;
    // Used by commits.
    uint64_t done;
    xxh32 hash;
    summary_writer summary;
} frame_writer;

typedef struct {
    buffer text, block, scratch, filter;
    uint64_t frame_length; // if it starts a frame; of a pipe, only an estimate
    bool ends_frame;       // that has a summary
    block_lead lead;
    summary_entry body, tail; // either may have no text
} task;

static void *task_new(void *context) {
    (void)context;
    return memory_new(1, sizeof(task));
}

static void task_free(void *context, void *slot) {
    (void)context;
    task *done = slot;
    buffer_free(&done->text);
    buffer_free(&done->block);
    buffer_free(&done->scratch);
    buffer_free(&done->filter);
    free(done);
}

static size_t unfinished_character(const uint8_t *end) {
    for (size_t back = 1; back <= LONGEST_CUT; back++) {
        if (!is_continuation(*(end - back))) {
            return *(end - back) >= (uint8_t)(0xFF80 >> back) ? back : 0;
        }
    }
    return 0;
}

// How much of a full block is left for the next.
static size_t cut_length(const frame_writer *self, const uint8_t *text) {
    const uint8_t *end = text + self->block_size;
    const size_t reach = self->block_size / LINE_CUT_SHARE;
    const uint8_t *newline = self->options->index ? memrchr(end - reach, '\n', reach) : NULL;
    return newline ? (size_t)(end - newline - 1) : self->options->no_cut ? 0 : unfinished_character(end);
}

// The header of a regular file's frame states its length, so its end is chosen now, and cut like a block's.
// What is appended to the file meanwhile is left out.
static bool begin_frame(frame_writer *self, task *first, cz_error *error) {
    const uint64_t left = self->from->regular ? self->from->size - self->claimed : UINT64_MAX;
    first->frame_length = min_size(left, self->frame_text);
    if (self->from->regular && left > self->frame_text) {
        if (!input_read_part(self->from, self->claimed + self->frame_text - self->block_size,
                             first->text.bytes, self->block_size, error)) {
            return false;
        }
        first->frame_length -= cut_length(self, first->text.bytes);
    }
    self->frame_end = self->claimed + first->frame_length;
    return true;
}

static task_status claim(void *context, void *slot, cz_error *error) {
    frame_writer *self = context;
    task *current = slot;
    buffer *text = &current->text;
    text->length = current->frame_length = 0;
    if (!buffer_reserve(text, self->block_size, error) ||
        (self->claimed >= self->frame_end && !begin_frame(self, current, error))) {
        return TASK_FAILED;
    }
    const uint64_t left = self->from->regular ? self->frame_end - self->claimed : UINT64_MAX;
    const size_t wanted = min_size(self->block_size, left);
    size_t count;
    if (!buffer_append(text, self->cut.bytes, self->cut.length, error) ||
        !input_read(self->from, text->bytes + text->length, wanted - text->length, &count, error)) {
        return TASK_FAILED;
    }
    text->length += count;
    // The compressors look a little past the end, and their output must not depend on what is there.
    memset(text->bytes + text->length, 0, 16);
    current->lead = self->lead;
    bool is_last = text->length < self->block_size;
    if (self->options->index && !is_last) {
        const uint8_t *more;
        if (!self->from->regular && !input_peek(self->from, 1, &more, &count, error)) {
            return TASK_FAILED;
        }
        is_last = self->from->regular ? text->length == left : count == 0;
    }
    const size_t cut = is_last ? 0 : cut_length(self, text->bytes);
    self->claimed += text->length -= cut;
    self->cut.length = 0;
    current->ends_frame = self->options->index && (is_last || self->claimed >= self->frame_end);
    if (is_last) {
        const bool has_more = self->from->regular && text->length == left && self->claimed < self->from->size;
        return has_more ? TASK_OK : text->length ? TASK_LAST : TASK_NONE;
    }
    memcpy(&self->lead, text->bytes + text->length - sizeof self->lead, sizeof self->lead);
    return buffer_append(&self->cut, text->bytes + text->length, cut, error) ? TASK_OK : TASK_FAILED;
}

// The last line if it is short, or else the last character.
static size_t tail_length(const buffer *text) {
    const uint8_t *last = text->bytes + text->length - 1;
    const size_t reach = text->length / TAIL_SHARE;
    const uint8_t *newline = memrchr(last - reach, '\n', reach);
    size_t length = 1;
    while (length <= LONGEST_CUT && length < text->length && is_continuation(*(last + 1 - length))) {
        length++;
    }
    return newline ? (size_t)(last - newline) : length;
}

// Appends a block with its size before it and its checksum after it, and completes its entry.
static bool put_block(const frame_writer *self, task *current, const uint8_t *text, bool compresses,
                      summary_entry *entry, cz_error *error) {
    uint8_t *data = current->block.bytes + current->block.length + 4;
    size_t size = entry->length;
    if (compresses &&
        !self->compress(text, entry->length, !self->options->no_cut, data, &size, &current->scratch, error)) {
        return false;
    }
    const bool stored = size >= entry->length;
    if (stored) {
        size = entry->length;
        memcpy(data, text, size);
    }
    entry->size_field = (uint32_t)size | (stored ? LZ4_STORED_BIT : 0);
    entry->checksum = xxh32_of(self->options->isa, data, size);
    entry->flags |= entry->flags & BLOCK_IS_UTF8 && !self->options->no_cut ? BLOCK_IS_ALIGNED : 0U;
    store32(data - 4, entry->size_field);
    store32(data + size, entry->checksum);
    current->block.length += size + (self->options->unchecked_blocks ? 4 : 8);
    return true;
}

static bool make_filter(const frame_writer *self, task *current, cz_error *error) {
    const filter_shape shape = self->summary.table.header.shape;
    const uint32_t size_field = current->body.size_field;
    const block_view body = {.lead = current->lead,
                             .text = current->text.bytes,
                             .sequences = size_field & LZ4_STORED_BIT ? NULL : current->block.bytes + 4,
                             .length = current->body.length,
                             .size = size_field & ~LZ4_STORED_BIT};
    if (!buffer_reserve(&current->filter, filter_rows(shape), error)) {
        return false;
    }
    filter_block(&body, shape, current->filter.bytes);
    return true;
}

static bool work(void *context, void *slot, cz_error *error) {
    const frame_writer *self = context;
    task *current = slot;
    const uint8_t *text = current->text.bytes;
    const size_t tail = current->ends_frame ? tail_length(&current->text) : 0;
    const size_t body = current->text.length - tail;
    const bool is_filtered = self->options->index && body;
    current->body = is_filtered ? describe_block(text, body) : (summary_entry){.length = (uint32_t)body};
    current->tail = tail ? describe_block(text + body, tail) : (summary_entry){0};
    current->block.length = 0;
    return buffer_reserve(&current->block, 16 + block_bound(current->text.length), error) &&
           (!body || put_block(self, current, text, true, &current->body, error)) &&
           (!tail || put_block(self, current, text + body, false, &current->tail, error)) &&
           (!is_filtered || make_filter(self, current, error));
}

// Block checksums do not cover the bit that marks a block as stored. The text's size shows a change to it.
static void write_header(frame_writer *self, uint64_t text_length) {
    const size_t length = self->from->regular ? 15 : 7;
    uint8_t header[15], size_code = 4;
    const bool is_roomy = self->options->index && self->block_size >= SMALLEST_ROOMY_BLOCK;
    while (max_size(self->block_size, is_roomy ? FAST_BLOCK_SIZE : 0) > (size_t)1 << (8 + 2 * size_code)) {
        size_code++;
    }
    store32(header, LZ4_FRAME_MAGIC);
    header[4] = LZ4_FLAG_VERSION_1 | LZ4_FLAG_INDEPENDENT |
                (self->options->unchecked_blocks ? 0 : LZ4_FLAG_BLOCK_CHECKSUM) |
                (self->options->content_checksum ? LZ4_FLAG_CONTENT_CHECKSUM : 0) |
                (self->from->regular ? LZ4_FLAG_CONTENT_SIZE : 0);
    header[5] = (uint8_t)(size_code << 4);
    store64(header + 6, text_length);
    header[length - 1] = (uint8_t)(xxh32_of(self->options->isa, header + 4, length - 5) >> 8);
    output_bytes(self->to, header, length);
    self->hash = xxh32_begin(self->options->isa);
}

static void write_end(frame_writer *self) {
    uint8_t ending[8] = {0};
    store32(ending + 4, xxh32_end(&self->hash));
    output_bytes(self->to, ending, self->options->content_checksum ? 8 : 4);
    summary_writer_flush(&self->summary, self->to);
}

static task_status commit(void *context, void *slot, cz_error *error) {
    frame_writer *self = context;
    const task *current = slot;
    if (current->frame_length) {
        if (self->done) {
            write_end(self);
        }
        write_header(self, current->frame_length);
    }
    if ((self->options->index && current->body.length &&
         !summary_writer_add(&self->summary, current->body, current->filter.bytes, error)) ||
        (current->tail.length && !summary_writer_add(&self->summary, current->tail, NULL, error))) {
        return TASK_FAILED;
    }
    if (self->options->content_checksum) {
        xxh32_add(&self->hash, current->text.bytes, current->text.length);
    }
    output_bytes(self->to, current->block.bytes, current->block.length);
    pack_progress(self->options, self->from, self->done += current->text.length);
    return output_check(self->to, error) ? TASK_OK : TASK_FAILED;
}

static void interrupt(void *context) {
    input_interrupt(((const frame_writer *)context)->from);
}

bool utf8_lz4_pack(input *from, output *to, const pack_options *options, cz_error *error) {
    const bool high = options->level >= UTF8_LZ4_HIGH_LEVEL;
    frame_writer self = {.from = from,
                         .to = to,
                         .options = options,
                         .compress = high ? compress_high : compress_fast,
                         .block_size = options->block_size ? options->block_size
                                       : options->index    ? (high ? 2U : 1U) * INDEXED_BLOCK_SIZE
                                       : high              ? HIGH_BLOCK_SIZE
                                                           : FAST_BLOCK_SIZE};
    if (self.block_size < SMALLEST_BLOCK_SIZE || self.block_size > HIGH_BLOCK_SIZE) {
        return error_set(error, ERROR_USAGE, "an LZ4 block holds from %d to %d bytes", SMALLEST_BLOCK_SIZE,
                         HIGH_BLOCK_SIZE);
    }
    if (options->index && options->unchecked_blocks) {
        return error_set(error, ERROR_USAGE,
                         "--index needs the blocks' checksums, which --unchecked-blocks leaves out");
    }
    self.frame_text = options->index ? min_size(FRAME_BLOCKS * self.block_size, FRAME_TEXT) : UINT64_MAX;
    self.summary = summary_writer_for(self.block_size);
    const pool_tasks tasks = {&self, task_new, task_free, claim, work, commit, interrupt};
    const bool done =
        pool_run(&tasks, (pool_size){.threads = options->threads, .budget = options->budget}, NULL, error) &&
        (!from->regular || self.done == from->size ||
         error_damaged(error, self.done, "the file ends before its stated size"));
    if (done && !self.done) {
        write_header(&self, 0);
    }
    if (done) {
        write_end(&self);
    }
    buffer_free(&self.cut);
    summary_writer_release(&self.summary);
    return done;
}
