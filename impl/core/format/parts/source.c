#include "core/format/parts/source.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/parts/checks.h"
#include "core/format/parts/fallback.h"
#include "core/format/parts/history.h"

// A chunk ends with the passage that takes it past CHUNK_TEXT.
enum { CHUNK_TEXT = 192 << 10, CHUNK_ROOM = CHUNK_TEXT + LONGEST_PASSAGE, CHUNK_PASSAGES = 1024 };

typedef struct {
    chunk_source base;
    const part_format *format;
    part_reader *reader;
    sequence_copier *copy;
    parts_status status;
    // What is left of the current list.
    const passage *passages, *passages_end;
    const sequence *sequences;
    const uint8_t *literals;
    text_history history;
    uint64_t member_text;
    part_checks checks;

    const file_format *row;
    input *from;
    bool is_begun;
    fallback library; // once this route has declined
} parts_source;

typedef struct {
    history_page *page; // NULL in a chunk from the library
    passage_batch batch;
    bool is_last;
    buffer text; // from the library
    chunk_progress progress;
} parts_chunk;

bool parts_end_at(const input *from, const source_options *options, uint64_t offset) {
    uint8_t bytes[4096];
    cz_error unused;
    for (size_t count = sizeof bytes; count == sizeof bytes; offset += count) {
        if (!input_read_at(from, offset, bytes, sizeof bytes, &count, &unused) ||
            (count && options->ignores_trailing_bytes)) {
            return false;
        }
        for (size_t at = 0; at < count; at++) {
            if (!is_padding(bytes[at])) {
                return false;
            }
        }
    }
    return true;
}

static void *chunk_new(void) {
    return memory_new(1, sizeof(parts_chunk));
}

static void chunk_free(void *any_chunk) {
    parts_chunk *chunk = any_chunk;
    buffer_free(&chunk->text);
    history_give_back(NULL, chunk->page);
    buffer_free(&chunk->batch.passages);
    free(chunk);
}

static bool has_passage(parts_source *self) {
    while (self->status == PARTS_MORE && self->passages == self->passages_end) {
        const sequence_list *list;
        if ((self->status = self->format->next(self->reader, &list)) == PARTS_MORE && list->passages.length) {
            self->passages = (const passage *)list->passages.bytes;
            self->passages_end = self->passages + list->passages.length / sizeof(passage);
            self->sequences = (const sequence *)list->sequences.bytes;
            self->literals = list->literals.bytes;
        }
    }
    return self->status == PARTS_MORE;
}

// Copies passages to `start`, before which stands the window, and lists them. Returns their text's length.
static size_t copy_passages(parts_source *self, uint8_t *start, buffer *copied) {
    const size_t window = self->reader->window;
    // Until there are threads, a longer chunk might wait for a second part.
    const size_t wanted = self->is_begun ? CHUNK_TEXT : OPENING_TEXT + HELD_BACK;
    size_t length = 0;
    for (copied->length = 0;
         length < wanted && copied->length < CHUNK_PASSAGES * sizeof(passage) && has_passage(self);
         copied->length += sizeof(passage)) {
        const passage *next = self->passages++;
        uint8_t *to = start + length;
        self->member_text = next->starts_member ? 0 : self->member_text;
        if (next->sequences && !self->copy(to, to - min_size(self->member_text, window), self->sequences,
                                           next, &self->literals)) {
            self->status = PARTS_DECLINED;
            break;
        }
        self->sequences = next->sequences ? self->sequences + next->sequences : self->sequences;
        self->member_text += next->length;
        length += next->length;
        memcpy(copied->bytes + copied->length, next, sizeof *next);
    }
    return length;
}

static bool make_text(parts_source *self, parts_chunk *chunk, cz_error *error) {
    uint8_t *text =
        history_reserve(&self->history, max_size(self->reader->window, HELD_BACK), CHUNK_ROOM, error);
    if (!text || !buffer_reserve(&chunk->batch.passages, CHUNK_PASSAGES * sizeof(passage), error)) {
        return false;
    }
    chunk->batch.text = text;
    chunk->page = history_commit(&self->history, copy_passages(self, text, &chunk->batch.passages));
    checks_add(&self->checks, &chunk->batch);
    return true;
}

static uint64_t without_held_back(uint64_t length) {
    return length > HELD_BACK ? length - HELD_BACK : 0;
}

static void end_parts(parts_source *self) {
    if (self->reader->queue) {
        part_queue_free(self->reader->queue);
        self->reader->queue = NULL;
    }
    history_free(&self->history);
}

static task_status claim_from_library(parts_source *self, parts_chunk *chunk, cz_error *error) {
    if (!self->library.library) {
        end_parts(self);
        const uint64_t given = without_held_back(self->checks.sound);
        fallback_begin(&self->library, self->row, self->from, checks_point_within(&self->checks, given),
                       given, &self->reader->options, &self->base.report);
    }
    return fallback_claim(&self->library, &chunk->text, &chunk->progress, error);
}

// The text ends, or passes to the library, only when all that was copied has been checked.
static parts_status settled_status(parts_source *self) {
    if (self->status == PARTS_MORE && !self->checks.has_refused) {
        return PARTS_MORE;
    }
    self->status = checks_settle_all(&self->checks) ? self->status : PARTS_DECLINED;
    self->base.report.has_packed_member |= self->checks.has_packed_member;
    if (self->status == PARTS_ENDED && self->format->finish) {
        self->format->finish(self->reader);
    }
    return self->status;
}

static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    parts_source *self = (parts_source *)source;
    parts_chunk *chunk = any_chunk;
    checks_settle(&self->checks, &chunk->batch);
    history_give_back(&self->history, chunk->page);
    chunk->page = NULL;
    if (settled_status(self) != PARTS_MORE) {
        return self->status == PARTS_ENDED ? TASK_NONE : claim_from_library(self, chunk, error);
    }
    if (!make_text(self, chunk, error)) {
        return TASK_FAILED;
    }
    chunk->is_last = settled_status(self) == PARTS_ENDED;
    return chunk->is_last ? TASK_LAST : TASK_OK;
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)error;
    parts_chunk *chunk = any_chunk;
    if (!chunk->page) {
        *progress = chunk->progress;
        return true;
    }
    passage_batch *batch = &chunk->batch;
    checks_settle(&((parts_source *)source)->checks, batch);
    const uint64_t begin = without_held_back(batch->sound_before), end = batch->sound_before + batch->sound;
    *progress = (chunk_progress){.symbols = batch->text - (batch->sound_before - begin),
                                 .ready = (chunk->is_last ? end : without_held_back(end)) - begin,
                                 .complete = true};
    return true;
}

static void release(chunk_source *source) {
    parts_source *self = (parts_source *)source;
    end_parts(self);
    if (self->status == PARTS_ENDED) {
        input_seek(self->from, self->from->size);
    }
    fallback_release(&self->library);
    checks_release(&self->checks);
    free(self->reader);
}

static void begin(chunk_source *source, const read_plan *plan) {
    (void)plan;
    parts_source *self = (parts_source *)source;
    self->is_begun = true;
    if (self->reader->queue) {
        part_queue_start(self->reader->queue);
    }
}

chunk_source *parts_source_new(const part_format *parts, const file_format *format, input *from,
                               const source_options *options) {
    static const source_methods methods = {.chunk_new = chunk_new,
                                           .chunk_free = chunk_free,
                                           .claim = claim,
                                           .produce = produce,
                                           .release = release,
                                           .begin = begin};
    const char *why_not = why_not_in_parts(from, options, parts->smallest_file, parts->wins_alone);
    if (why_not) {
        return open_whole(format, from, options, why_not);
    }
    part_reader *reader = memory_new(1, parts->size);
    *reader = (part_reader){.from = from, .start = from->offset, .options = *options};
    if ((why_not = parts->begin(reader))) {
        free(reader);
        return open_whole(format, from, options, why_not);
    }
    reader->queue = part_queue_new(&parts->parts, reader, options->budget);
    parts_source *self = memory_new(1, sizeof *self);
    *self = (parts_source){
        .base = {.methods = &methods, .from = from, .decodes_in_claims = true, .report.is_in_parts = true},
        .format = parts,
        .reader = reader,
        .checks = checks_new(parts, reader),
        .copy = KERNEL_FOR(options->isa, copy_sequences),
        .row = format,
        .from = from};
    return &self->base;
}
