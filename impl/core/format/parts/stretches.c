#include "core/format/parts/stretches.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/format.h"

// Each thread holds a stretch's whole text. With two, long members are cheaper to copy in order.
enum { USUAL_TEXT = 640 << 10, MOST_TEXT = 40 << 20, MOST_TEXT_FOR_TWO = 2 << 20 };
enum { FIRST_INPUT = 64 << 10, LEAST_INPUT = 4 << 10, PIECE_SIZE = 128 << 10 };

typedef struct {
    chunk_source base;
    const part_format *parts;
    const file_format *format;
    input *from;
    source_options options;
    sequence_copier *copy;
    size_t longest_member;
    uint64_t start;
    // Used by claims.
    part_reader *scout;
    member_stretch next;   // its end is 0 until it has been looked for
    _Atomic size_t wanted; // the input that has lately made USUAL_TEXT
    // Used by joins.
    uint64_t failed_at;
    bool has_failed, has_text;
} stretch_source;

typedef struct {
    part_reader *reader;
    file_part *part;
    member_stretch stretch;
    buffer text;
    parts_status status;
    size_t member_text, window;
    bool starts_packed, has_packed_member;
} stretch_chunk;

static void *chunk_new(void) {
    return memory_new(1, sizeof(stretch_chunk));
}

static void chunk_free(void *any_chunk) {
    stretch_chunk *chunk = any_chunk;
    file_part_free(chunk->part);
    free(chunk->reader);
    buffer_free(&chunk->text);
    free(chunk);
}

static void look_for_stretch(stretch_source *self) {
    const size_t wanted = self->options.part_size ? self->options.part_size : self->wanted;
    self->parts->find_stretch(self->scout, wanted, self->longest_member, &self->next);
}

// A stretch that is not found is claimed all the same, and fails.
static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    (void)error;
    stretch_source *self = (stretch_source *)source;
    stretch_chunk *chunk = any_chunk;
    if (!self->next.end) {
        look_for_stretch(self);
    }
    chunk->stretch = self->next;
    chunk->status = self->next.end ? PARTS_MORE : PARTS_DECLINED;
    chunk->text.length = 0;
    chunk->starts_packed = chunk->has_packed_member = false;
    if (!chunk->reader) {
        chunk->reader = memcpy(memory_new_uncleared(self->parts->size), self->scout, self->parts->size);
        chunk->part = memory_new(1, self->parts->parts.size);
    }
    chunk->reader->start = chunk->reader->reached = chunk->stretch.begin;
    chunk->reader->end = chunk->stretch.end;
    self->parts->begin_stretch(chunk->reader, chunk->part);
    self->next = (member_stretch){.begin = chunk->stretch.end};
    return chunk->status == PARTS_MORE && chunk->stretch.end != END_OF_FILE ? TASK_OK : TASK_LAST;
}

static bool copy_passages(const stretch_source *self, stretch_chunk *chunk, const passage *passages,
                          size_t count) {
    const sequence_list *list = &chunk->part->list;
    const sequence *sequences = (const sequence *)list->sequences.bytes;
    const uint8_t *literals = list->literals.bytes;
    buffer *text = &chunk->text;
    for (const passage *next = passages; next < END_OF(passages, count); next++) {
        if (next->starts_member) {
            chunk->member_text = 0;
            chunk->window = max_size(next->window, chunk->reader->window);
        }
        if (!next->sequences) {
            continue;
        }
        uint8_t *to = text->bytes + text->length;
        const copy_window window = {.reach = min_size(chunk->member_text, chunk->window)};
        if (next->length > chunk->stretch.most_text - text->length) {
            return false;
        }
        if (text->length > PIECE_SIZE) {
            buffer_map(text, text->length + next->length);
        }
        if (!self->copy(to, &window, sequences, next, &literals)) {
            return false;
        }
        if (!chunk->member_text && next->length >= LONGEST_MAGIC && starts_with_magic(to)) {
            *(text->length ? &chunk->has_packed_member : &chunk->starts_packed) = true;
        }
        sequences += next->sequences;
        chunk->member_text += next->length;
        text->length += next->length;
    }
    return true;
}

static parts_status decode_some(const stretch_source *self, stretch_chunk *chunk) {
    const part_format *parts = self->parts;
    sequence_list *list = &chunk->part->list;
    list_clear(list);
    const parts_status status = parts->step(chunk->reader, chunk->part);
    passage *passages = (passage *)list->passages.bytes;
    const size_t count = list->passages.length / sizeof *passages;
    const uint8_t *text = chunk->text.bytes + chunk->text.length;
    if (status > PARTS_ENDED || !copy_passages(self, chunk, passages, count)) {
        return PARTS_DECLINED;
    }
    if (parts->digest) {
        parts->digest(chunk->reader, passages, count, text);
    }
    for (size_t index = 0; index < count; text += passages[index++].length) {
        if (!parts->check(chunk->reader, &passages[index], text)) {
            return PARTS_DECLINED;
        }
    }
    return status;
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)error;
    stretch_source *self = (stretch_source *)source;
    stretch_chunk *chunk = any_chunk;
    const member_stretch *stretch = &chunk->stretch;
    if (chunk->status == PARTS_MORE && !buffer_reserve(&chunk->text, stretch->most_text, &(cz_error){0})) {
        chunk->status = PARTS_DECLINED;
    }
    for (const size_t enough = chunk->text.length + PIECE_SIZE;
         chunk->status == PARTS_MORE && chunk->text.length < enough;) {
        chunk->status = decode_some(self, chunk);
    }
    if (chunk->status == PARTS_ENDED && stretch->end != END_OF_FILE) {
        const uint64_t used = stretch->end - stretch->begin;
        self->wanted =
            max_size(min_size(used * USUAL_TEXT / (chunk->text.length + 1), 2 * used), LEAST_INPUT);
        if (stretch->begin == self->start && chunk->text.length < OPENING_TEXT && !self->options.part_size) {
            chunk->status = PARTS_DECLINED;
        }
    }
    static const uint8_t nothing[BUFFER_PADDING];
    *progress = (chunk_progress){.symbols = chunk->text.length ? chunk->text.bytes : nothing,
                                 .ready = chunk->text.length,
                                 .complete = chunk->status != PARTS_MORE};
    return true;
}

static bool join(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)progress;
    stretch_source *self = (stretch_source *)source;
    const stretch_chunk *chunk = any_chunk;
    source->report.has_packed_member |= chunk->starts_packed && self->has_text;
    if (chunk->status == PARTS_DECLINED) {
        self->has_failed = true;
        self->failed_at = chunk->stretch.begin;
        return error_damaged(error, self->failed_at, "%s cannot be decoded alone", self->parts->member);
    }
    source->report.has_packed_member |= chunk->has_packed_member;
    self->has_text |= chunk->text.length > 0;
    if (chunk->status == PARTS_ENDED && chunk->stretch.end == END_OF_FILE) {
        input_seek(self->from, self->from->size);
        if (self->parts->finish) {
            self->parts->finish(chunk->reader);
        }
    }
    return true;
}

static bool hand_over(chunk_source *source) {
    stretch_source *self = (stretch_source *)source;
    if (self->has_failed) {
        input_seek(self->from, self->failed_at);
        source->successor = self->format->open(self->from, &self->options);
        source->successor->report.has_packed_member |= source->report.has_packed_member;
        source_begin(source->successor, &(read_plan){0});
    }
    return self->has_failed;
}

static void release(chunk_source *source) {
    free(((stretch_source *)source)->scout);
}

chunk_source *stretches_new(const part_format *parts, const file_format *format, input *from, uint64_t start,
                            const source_options *options) {
    static const source_methods methods = {.chunk_new = chunk_new,
                                           .chunk_free = chunk_free,
                                           .claim = claim,
                                           .produce = produce,
                                           .join = join,
                                           .release = release};
    if (why_not_in_parts(from, options, parts->smallest_file, false)) {
        return NULL;
    }
    const bool has_many = options->part_size || source_helpers(options) > 1;
    stretch_source *self = memory_new(1, sizeof *self);
    *self = (stretch_source){
        .base = {.methods = &methods, .from = from, .report = {.is_in_parts = true}, .hand_over = hand_over},
        .parts = parts,
        .format = format,
        .from = from,
        .options = *options,
        .copy = KERNEL_FOR(options->isa, copy_sequences),
        .longest_member = has_many ? MOST_TEXT : MOST_TEXT_FOR_TWO,
        .start = start,
        .scout = memory_new(1, parts->size),
        .next = {.begin = start},
        .wanted = FIRST_INPUT};
    *self->scout = (part_reader){.from = from, .start = start, .reached = start, .options = *options};
    look_for_stretch(self);
    if (!self->next.end || self->next.end == END_OF_FILE) {
        source_free(&self->base);
        return NULL;
    }
    return &self->base;
}
