#include "core/format/parts/source.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/parts/checks.h"
#include "core/format/parts/fallback.h"
#include "core/format/parts/history.h"

// A chunk ends with the passage that takes it past CHUNK_TEXT.
enum { CHUNK_TEXT = HISTORY_ROOM - LONGEST_PASSAGE, CHUNK_PASSAGES = 1024 };
_Static_assert((int)HELD_BACK <= (int)HISTORY_LEAD, "a chunk starts with what the last one held back");

// A spool keeps this much before the parts, so that the library can still begin a short member again.
enum { USUALLY_KEPT = 2 << 20, MOST_KEPT = 16 << 20 };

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
    uint64_t copied, member_text;
    _Atomic uint64_t unused; // no chunk needs the text before this any more
    part_checks checks;

    const file_format *row;
    input *from;
    bool is_begun;
    // When the parts were last resumed: the end of the spool, and whether that was the input's.
    uint64_t end_at_resuming;
    bool is_all_seen;
    uint64_t given_early; // the text up to here was not held back, because the parts had stopped
    fallback library;     // once this route has declined
} parts_source;

typedef struct {
    history_page *page; // NULL in a chunk from the library
    passage_batch batch;
    uint64_t begin, end; // of the batch in the text
    bool is_last;
    uint64_t given_early;
    buffer text; // from the library
    chunk_progress progress;
} parts_chunk;

uint64_t parts_input_end(const part_reader *self) {
    const spool_state state =
        self->spool ? spool_look(self->spool) : (spool_state){.end = self->from->size, .is_over = true};
    return state.is_over && !state.failure ? state.end : UINT64_MAX;
}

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
    history_give_back(chunk->page);
    buffer_free(&chunk->batch.passages);
    free(chunk);
}

// A part may run on into the range of the one after it.
static uint64_t end_of_lookahead(const parts_source *self) {
    const part_reader *reader = self->reader;
    return reader->reached + (part_queue_capacity(reader->queue) + 3) * self->format->part_input;
}

// Returns false if the library must take over, because the last access point lies too far back.
static bool slide_spool(const parts_source *self) {
    const part_reader *reader = self->reader;
    const size_t kept = reader->options.part_size ? reader->options.part_size : USUALLY_KEPT;
    const uint64_t point = self->checks.earliest_offset;
    if (self->format->save && reader->reached > point + MOST_KEPT) {
        return false;
    }
    spool_keep_from(reader->spool,
                    self->format->save ? point : reader->reached - min_size(reader->reached, kept));
    if (self->is_begun) {
        spool_fill(reader->spool, end_of_lookahead(self));
    }
    return true;
}

static bool has_passage(parts_source *self) {
    while (self->status == PARTS_MORE && self->passages == self->passages_end) {
        const sequence_list *list;
        self->status = self->reader->spool && !slide_spool(self) ? PARTS_DECLINED
                                                                 : self->format->next(self->reader, &list);
        if (self->status == PARTS_MORE && list->passages.length) {
            self->passages = (const passage *)list->passages.bytes;
            self->passages_end = self->passages + list->passages.length / sizeof(passage);
            self->sequences = (const sequence *)list->sequences.bytes;
            self->literals = list->literals.bytes;
        }
    }
    return self->status == PARTS_MORE;
}

// Copies passages to the history, and lists them. Returns their text's length. Without the memory for a
// window, the library may still do with less.
static size_t copy_passages(parts_source *self, buffer *copied) {
    text_history *history = &self->history;
    // Until there are threads, a longer chunk might wait for a second part.
    const size_t wanted = self->is_begun ? CHUNK_TEXT : OPENING_TEXT + HELD_BACK;
    size_t length = 0;
    for (copied->length = 0;
         length < wanted && copied->length < CHUNK_PASSAGES * sizeof(passage) && has_passage(self);
         copied->length += sizeof(passage)) {
        const passage *next = self->passages++;
        self->member_text = next->starts_member ? 0 : self->member_text;
        const copy_window window = history_window(history, self->member_text);
        if (next->sequences
                ? !self->copy(history_end(history), &window, self->sequences, next, &self->literals)
                : !history_widen(history, next->window, length)) {
            self->status = PARTS_DECLINED;
            break;
        }
        self->sequences = next->sequences ? self->sequences + next->sequences : self->sequences;
        history_add(history, next->length);
        self->member_text += next->length;
        length += next->length;
        memcpy(copied->bytes + copied->length, next, sizeof *next);
    }
    return length;
}

static bool make_text(parts_source *self, parts_chunk *chunk, cz_error *error) {
    if (!history_begin_chunk(&self->history, self->reader->window, self->copied - self->unused)) {
        return error_set(error, ERROR_SYSTEM, "out of memory for the window of %s", self->format->member);
    }
    if (!buffer_reserve(&chunk->batch.passages, CHUNK_PASSAGES * sizeof(passage), error)) {
        return false;
    }
    const size_t length = copy_passages(self, &chunk->batch.passages);
    chunk->batch.text = history_end(&self->history) - length;
    chunk->page = history_hold(&self->history);
    chunk->begin = self->copied;
    chunk->end = self->copied += length;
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

// The library's message would need the member's start.
static task_status fail_without_library(const parts_source *self, cz_error *error) {
    const spool_state state = spool_look(self->reader->spool);
    if (self->status != PARTS_STARVED) {
        error_damaged(error, state.begin, "the data or the checksum of %s is wrong at or after this offset",
                      self->format->member);
    } else if (state.failure) {
        *error = *state.failure;
    } else {
        error_damaged(error, state.end, "the file is cut short inside %s", self->format->member);
    }
    return TASK_FAILED;
}

static task_status claim_from_library(parts_source *self, parts_chunk *chunk, cz_error *error) {
    if (!self->library.library) {
        const part_reader *reader = self->reader;
        const uint64_t given = max_size(without_held_back(self->checks.sound), self->given_early);
        const access_point *point = reader->spool && !self->format->save
                                        ? &self->checks.boundary
                                        : checks_point_within(&self->checks, given);
        end_parts(self);
        if (reader->spool && point->bit / 8 < spool_look(reader->spool).begin) {
            return fail_without_library(self, error);
        }
        fallback_begin(&self->library, self->row, self->from, point, given, &reader->options,
                       &self->base.report);
        self->base.report.has_fallen_back = self->base.report.is_in_parts;
    }
    return fallback_claim(&self->library, &chunk->text, &chunk->progress, error);
}

// The line that ends there must not wait for the writer, nor be lost.
static task_status claim_held_back(parts_source *self, parts_chunk *chunk, cz_error *error) {
    const size_t length = min_size(self->checks.sound - self->given_early, HELD_BACK);
    chunk->text.length = 0;
    self->given_early = self->checks.sound;
    if (!buffer_append(&chunk->text, self->checks.last_bytes + HELD_BACK - length, length, error)) {
        return TASK_FAILED;
    }
    chunk->progress = (chunk_progress){.symbols = chunk->text.bytes, .ready = length, .complete = true};
    return TASK_OK;
}

// Goes on once a pipe has brought more. Between members, a reader that starves with so much input before it
// has met padding or a skippable frame, which the library passes without keeping it.
static bool resume(parts_source *self) {
    part_reader *reader = self->reader;
    const spool_state before = spool_look(reader->spool);
    if (self->status != PARTS_STARVED || !reader->queue || self->is_all_seen ||
        (self->checks.boundary.follows_member && before.end > self->checks.boundary.bit / 8 + USUALLY_KEPT)) {
        return false;
    }
    part_queue_stop(reader->queue);
    self->format->resume(reader);
    part_queue_free(reader->queue);
    reader->queue = part_queue_new(&self->format->parts, reader, &reader->options);
    if (before.end == self->end_at_resuming) {
        spool_await(reader->spool);
    }
    spool_fill(reader->spool, end_of_lookahead(self));
    const spool_state after = spool_look(reader->spool);
    self->end_at_resuming = after.end;
    self->is_all_seen = after.is_over;
    self->status = PARTS_MORE;
    if (self->is_begun) {
        part_queue_start(reader->queue);
    }
    return true;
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
    if (chunk->page && self->unused == chunk->begin) {
        self->unused = chunk->end;
    }
    history_give_back(chunk->page);
    chunk->page = NULL;
    const parts_status status = settled_status(self);
    if (status == PARTS_ENDED) {
        return TASK_NONE;
    }
    if (status != PARTS_MORE) {
        const bool may_resume = self->reader->spool && self->format->resume;
        if (may_resume && self->given_early < self->checks.sound) {
            return claim_held_back(self, chunk, error);
        }
        if (!may_resume || !resume(self)) {
            return claim_from_library(self, chunk, error);
        }
    }
    chunk->given_early = self->given_early;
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
    const uint64_t begin = max_size(without_held_back(batch->sound_before), chunk->given_early),
                   end = batch->sound_before + batch->sound;
    *progress =
        (chunk_progress){.symbols = batch->text - (batch->sound_before - begin),
                         .ready = (chunk->is_last ? end : max_size(without_held_back(end), begin)) - begin,
                         .complete = true};
    return true;
}

// The chunks before it have been used up.
static bool join(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)progress, (void)error;
    const parts_chunk *chunk = any_chunk;
    if (chunk->page) {
        ((parts_source *)source)->unused = chunk->begin;
    }
    return true;
}

static void release(chunk_source *source) {
    parts_source *self = (parts_source *)source;
    end_parts(self);
    if (self->status == PARTS_ENDED && !self->reader->spool) {
        input_seek(self->from, self->from->size);
    }
    fallback_release(&self->library);
    checks_release(&self->checks);
    spool_free(self->reader->spool);
    free(self->reader);
}

static void begin(chunk_source *source, const read_plan *plan) {
    (void)plan;
    parts_source *self = (parts_source *)source;
    self->is_begun = true;
    if (self->reader->queue) {
        if (self->reader->spool) {
            spool_fill(self->reader->spool, end_of_lookahead(self));
        }
        part_queue_start(self->reader->queue);
    }
}

chunk_source *parts_source_new(const part_format *parts, const file_format *format, input *from,
                               const source_options *options) {
    static const source_methods methods = {.chunk_new = chunk_new,
                                           .chunk_free = chunk_free,
                                           .claim = claim,
                                           .produce = produce,
                                           .join = join,
                                           .release = release,
                                           .begin = begin};
    const char *why_not = !from->regular && parts->part_input && spool_suits(from)
                              ? why_no_parts_at_all(options, parts->wins_alone)
                              : why_not_in_parts(from, options, parts->smallest_file, parts->wins_alone);
    if (why_not) {
        return open_whole(format, from, options, why_not);
    }
    spool *window = from->regular ? NULL : spool_new(from);
    from = window ? spool_input(window) : from;
    part_reader *reader = memory_new(1, parts->size);
    *reader = (part_reader){
        .from = from, .spool = window, .start = from->offset, .reached = from->offset, .options = *options};
    if (window && !spool_fill(window, reader->start + parts->smallest_file) && !options->part_size) {
        why_not = spool_look(window).is_over ? "the file is small" : "the pipe is slow";
    }
    why_not = why_not ? why_not : parts->begin(reader);
    if (why_not && !window) {
        free(reader);
        return open_whole(format, from, options, why_not);
    }
    reader->queue = why_not ? NULL : part_queue_new(&parts->parts, reader, options);
    parts_source *self = memory_new(1, sizeof *self);
    *self = (parts_source){.base = {.methods = &methods,
                                    .from = from,
                                    .decodes_in_claims = true,
                                    .report = {.library = why_not ? format->library : NULL,
                                               .is_in_parts = !why_not,
                                               .why_not = why_not}},
                           .format = parts,
                           .reader = reader,
                           .status = why_not ? PARTS_DECLINED : PARTS_MORE,
                           .checks = checks_new(parts, reader),
                           .copy = KERNEL_FOR(options->isa, copy_sequences),
                           .row = format,
                           .from = from};
    return &self->base;
}
