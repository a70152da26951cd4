#include "core/pipeline/pipeline.h"

#include <stdlib.h>

#include "core/base/bitmap.h"
#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/pipeline/open_line.h"
#include "core/pipeline/text_start.h"

enum { MARK_SIZE = 3 };

typedef struct {
    void *chunk;
    void *scanner;                     // reads the symbols after the head
    chunk_progress produced, progress; // they differ where NUL has become LF
    buffer without_nul;
    size_t first_nul_end;
    bool has_newline;
    size_t head; // the symbols up to and with the first LF, or all of them
    line_tally tally;
    buffer line_ends, marks;
    const uint8_t *text;
} task;

typedef struct {
    chunk_source *source;
    line_matcher *matcher;
    chunk_seam *seam;
    const search_options *options;
    const line_sink *sink;
    // Used by commits.
    void *scanner; // in the line that is open at `offset`
    open_line line;
    bool line_has_text, enough;
    bool line_handed_over; // to sink->line_start
    uint64_t offset, line_offset, lines, selected, work;
    uint64_t read_on; // bytes, since there was enough
    mark_reader mark;
    mark_verdict marked;
    search_result *result;
    text_watch watch; // workers use it too
} pipeline;

static void *task_new(void *context) {
    const pipeline *self = context;
    task *fresh = memory_new(1, sizeof *fresh);
    fresh->chunk = self->source->methods->chunk_new();
    return fresh;
}

static void task_free(void *context, void *slot) {
    const pipeline *self = context;
    task *done = slot;
    self->source->methods->chunk_free(done->chunk);
    if (done->scanner) {
        self->matcher->methods->scanner_free(done->scanner);
    }
    buffer_free(&done->line_ends);
    buffer_free(&done->marks);
    buffer_free(&done->without_nul);
    free(done);
}

static task_status claim(void *context, void *slot, cz_error *error) {
    const pipeline *self = context;
    return self->source->methods->claim(self->source, ((task *)slot)->chunk, error);
}

static void interrupt(void *context) {
    input_interrupt(((const pipeline *)context)->source->from);
}

// The position of the first LF in symbols[begin, end), or `end`.
static size_t find_newline(const line_matcher *matcher, const uint8_t *symbols, size_t begin, size_t end) {
    const size_t width = matcher->width;
    if (width == 8) {
        const uint8_t *found = memchr(symbols + begin, matcher->newline, end - begin);
        return found ? (size_t)(found - symbols) : end;
    }
    // The symbol is 0, and the lowest zero field is the first to borrow.
    const uint64_t lowest = low_bits(UINT64_MAX / low_bits(UINT64_MAX, width), BITS_PER_ACCESS);
    for (size_t at = begin; at < end; at += BITS_PER_ACCESS / width) {
        const uint64_t fields = bits_load(symbols, at * width);
        const uint64_t zeros = (fields - lowest) & ~fields & lowest << (width - 1);
        if (zeros) {
            return min_size(at + lowest_bit(zeros) / width, end);
        }
    }
    return end;
}

static bool extend_bitmap(buffer *storage, uint64_t **bitmap, size_t positions, cz_error *error) {
    const size_t size = (positions + 1024) / 64 * 8 + 8;
    if (!buffer_reserve(storage, size, error)) {
        return false;
    }
    memset(storage->bytes + storage->length, 0, size - storage->length);
    storage->length = size;
    *bitmap = (uint64_t *)storage->bytes;
    return true;
}

// Sets current->text, with at least [begin, *end) of it there.
static bool need_text(const pipeline *self, task *current, size_t begin, size_t *end, cz_error *error) {
    if (self->source->methods->text) {
        current->text = self->source->methods->text(self->source, current->chunk, begin, end, error);
    } else {
        current->text = current->progress.symbols;
        *end = current->progress.ready;
    }
    return current->text != NULL;
}

static bool decode_selected_lines(const pipeline *self, task *current, cz_error *error) {
    const size_t length = current->progress.ready;
    if (sink_wants_context(self->sink)) {
        return need_text(self, current, 0, &(size_t){length}, error);
    }
    for (size_t decoded = current->head, mark;
         (mark = bitmap_next(current->tally.marks, decoded, length)) < length;) {
        const size_t begin = bitmap_after_last(current->tally.line_ends, current->head, mark);
        decoded = mark + 1;
        if (!need_text(self, current, begin, &decoded, error)) {
            return false;
        }
    }
    return true;
}

static void begin_scan(task *current) {
    current->progress = (chunk_progress){0};
    current->tally = (line_tally){0};
    current->has_newline = false;
    current->line_ends.length = current->marks.length = 0;
}

// Makes the chunk's next symbols, and sets `*begin` to the first of them. At a NUL that is to end a line, the
// scan starts again on a changed copy of the whole chunk.
static bool produce(const pipeline *self, task *current, size_t *begin, cz_error *error) {
    const source_methods *methods = self->source->methods;
    chunk_progress *produced = &current->produced;
    *begin = produced->ready;
    if (!methods->produce(self->source, current->chunk, produced, error)) {
        return false;
    }
    const uint8_t *nul = self->options->nul_ends_lines && !methods->text && produced->ready > *begin
                             ? memchr(produced->symbols + *begin, '\0', produced->ready - *begin)
                             : NULL;
    current->first_nul_end = nul ? (size_t)(nul + 1 - produced->symbols) : 0;
    if (!nul) {
        current->progress = *produced;
        return true;
    }
    while (!produced->complete) {
        if (!methods->produce(self->source, current->chunk, produced, error)) {
            return false;
        }
    }
    if (!buffer_reserve(&current->without_nul, produced->ready, error)) {
        return false;
    }
    replace_nul_by_newline(current->without_nul.bytes, produced->symbols, produced->ready);
    begin_scan(current);
    *begin = 0;
    current->progress =
        (chunk_progress){.symbols = current->without_nul.bytes, .ready = produced->ready, .complete = true};
    return true;
}

static bool work(void *context, void *slot, cz_error *error) {
    pipeline *self = context;
    const matcher_methods *methods = self->matcher->methods;
    task *current = slot;
    chunk_progress *progress = &current->progress;
    line_tally *tally = &current->tally;
    current->produced = (chunk_progress){0};
    begin_scan(current);
    while (!progress->complete) {
        size_t begin;
        if (!produce(self, current, &begin, error) ||
            (self->sink && (!extend_bitmap(&current->line_ends, &tally->line_ends, progress->ready, error) ||
                            !extend_bitmap(&current->marks, &tally->marks, progress->ready, error)))) {
            return false;
        }
        if (!self->source->methods->text) {
            watch_piece(&self->watch, progress->symbols + begin, progress->ready - begin);
        }
        if (!current->has_newline) {
            begin = find_newline(self->matcher, progress->symbols, begin, progress->ready);
            current->has_newline = begin < progress->ready;
            current->head = begin += current->has_newline;
            if (!current->has_newline) {
                continue;
            }
            if (!current->scanner) {
                current->scanner = methods->scanner_new(self->matcher, self->options->probe);
            }
            methods->restart(current->scanner, begin);
        }
        if (!methods->feed(current->scanner, progress->symbols, begin, progress->ready, tally, error)) {
            return false;
        }
    }
    return !current->has_newline || (methods->settle(current->scanner, false, tally, error) &&
                                     (!self->sink || decode_selected_lines(self, current, error)));
}

static bool watch(pipeline *self, task *current, cz_error *error) {
    if (!self->source->methods->text) {
        watch_chunk(&self->watch, current->produced.symbols, current->progress.ready, current->has_newline);
        return true;
    }
    const size_t length = min_size(current->progress.ready, ARCHIVE_OPENING);
    return self->offset > 0 || (need_text(self, current, 0, &(size_t){length}, error) &&
                                text_start_check(current->text, length, self->options, self->result, error));
}

// Shows the sink the start of the text, and looks there for a byte-order mark. Sets `*skipped` to where
// this chunk's part of the first line begins.
static bool read_opening(pipeline *self, task *current, size_t *skipped, cz_error *error) {
    const uint64_t wanted = self->sink ? SINK_OPENING_SIZE : MARK_SIZE;
    *skipped = 0;
    if (self->offset >= wanted) {
        return true;
    }
    const size_t length = min_size(current->progress.ready, wanted - self->offset);
    size_t decoded = length;
    if (!need_text(self, current, 0, &decoded, error)) {
        return false;
    }
    if (self->sink) {
        self->sink->opening(self->sink->context, current->text, length);
    }
    for (size_t at = 0; at < length && self->marked == MARK_UNKNOWN; at++) {
        if (!text_start_read(&self->mark, current->text[at], self->options, &self->marked, self->result,
                             error)) {
            return false;
        }
        if (self->marked == MARK_UTF8) {
            *skipped = at + 1;
            self->line_offset = MARK_SIZE;
            self->matcher->methods->restart(self->scanner, 0);
            open_line_clear(&self->line);
        }
    }
    return true;
}

static bool deliver(pipeline *self, const line_batch *batch, cz_error *error) {
    const sink_status status = self->sink->lines(self->sink->context, batch, error);
    self->enough = status == SINK_ENOUGH;
    return status != SINK_FAILED;
}

// Ends the open line, with the head of `current` from `begin` on, or with the text when that is NULL.
static bool close_line(pipeline *self, bool selected, task *current, size_t begin, cz_error *error) {
    selected |= self->line_handed_over;
    self->line_handed_over = false;
    self->selected += selected;
    if (!self->sink || !(selected || sink_wants_context(self->sink))) {
        return true;
    }
    if (current && !need_text(self, current, 0, &(size_t){current->head}, error)) {
        return false;
    }
    const uint8_t *rest = current ? current->text + begin : (const uint8_t *)"\n";
    if (!open_line_gather(&self->line, error) ||
        !buffer_append(&self->line.text, rest, current ? current->head - begin : 1, error)) {
        return false;
    }
    const line_batch batch = {.text = self->line.text.bytes,
                              .end = self->line.text.length,
                              .offset = self->line_offset,
                              .lines_before = self->lines,
                              .unselected = !selected,
                              .added_newline = !current};
    return deliver(self, &batch, error);
}

// For a chunk that lies wholly within the open line.
static bool extend_open_line(pipeline *self, task *current, size_t begin, cz_error *error) {
    if (!open_line_extend(&self->line, &current->chunk, current->progress.symbols, begin, current->head,
                          error)) {
        return false;
    }
    // The line must not have turned out to start with a byte-order mark.
    if (!self->sink->line_start || self->offset < MARK_SIZE) {
        return true;
    }
    self->line_handed_over = true;
    const bool done =
        open_line_gather(&self->line, error) &&
        self->sink->line_start(self->sink->context, self->line.text.bytes, self->line.text.length, error);
    open_line_clear(&self->line);
    return done;
}

// The chunk's part of the line that was open before it.
static bool commit_head(pipeline *self, task *current, cz_error *error) {
    size_t begin;
    line_tally tally = {0};
    if (!read_opening(self, current, &begin, error) ||
        !self->matcher->methods->feed(self->scanner, current->progress.symbols, begin, current->head, &tally,
                                      error)) {
        return false;
    }
    if (!current->has_newline) {
        self->line_has_text = begin < current->head;
        return !self->sink || extend_open_line(self, current, begin, error);
    }
    return self->matcher->methods->settle(self->scanner, false, &tally, error) &&
           close_line(self, tally.selected, current, begin, error);
}

// The lines that the worker matched, and the line that they leave open.
static bool commit_rest(pipeline *self, task *current, cz_error *error) {
    const size_t length = current->progress.ready;
    void *scanner = self->scanner;
    self->scanner = current->scanner;
    current->scanner = scanner;
    self->line_has_text =
        find_newline(self->matcher, current->progress.symbols, length - 1, length) == length;
    self->selected += current->tally.selected;
    self->work += current->tally.work;
    if (!self->sink) {
        return true;
    }
    const line_batch batch = {.text = current->text,
                              .begin = current->head,
                              .end = bitmap_after_last(current->tally.line_ends, current->head, length),
                              .line_ends = current->tally.line_ends,
                              .marks = current->tally.marks,
                              .offset = self->offset + current->head,
                              .lines_before = self->lines + 1};
    self->lines += 1 + current->tally.lines;
    self->line_offset = self->offset + batch.end;
    open_line_clear(&self->line);
    return (!(current->tally.selected || sink_wants_context(self->sink)) || deliver(self, &batch, error)) &&
           open_line_extend(&self->line, &current->chunk, current->progress.symbols, batch.end, length,
                            error);
}

// No line is open at either end of a gap.
static void pass_gap(pipeline *self, text_gap gap) {
    if (gap.bytes) {
        self->line_offset = self->offset += gap.bytes;
        self->lines += gap.lines;
        self->selected += self->options->invert ? gap.lines : 0;
        self->result->blocks_skipped += gap.blocks;
    }
}

static task_status commit(void *context, void *slot, cz_error *error) {
    pipeline *self = context;
    task *current = slot;
    const source_methods *methods = self->source->methods;
    if (methods->join && !methods->join(self->source, current->chunk, &current->produced, error)) {
        return TASK_FAILED;
    }
    if (self->enough) {
        self->read_on += current->progress.ready;
        return self->read_on < self->options->reads_on ? TASK_OK : TASK_LAST;
    }
    pass_gap(self, current->produced.gap);
    if (current->first_nul_end && !self->result->first_nul_end) {
        self->result->first_nul_end = self->offset + current->first_nul_end;
    }
    if (self->seam) {
        self->seam->cross(self->seam, current->chunk, self->scanner, self->result);
    }
    if (current->progress.ready > 0 &&
        (!watch(self, current, error) || !commit_head(self, current, error) ||
         (current->has_newline && !self->enough && !commit_rest(self, current, error)))) {
        return TASK_FAILED;
    }
    self->offset += current->progress.ready;
    self->enough |= !self->sink && search_has_enough(self->options, self->selected);
    const bool reads_on = self->options->reads_on && strcmp(self->result->format, "plain") != 0;
    return self->enough && !reads_on ? TASK_LAST : TASK_OK;
}

// A last line without an LF is given one.
static bool commit_end(pipeline *self, cz_error *error) {
    line_tally tally = {0};
    if (self->enough || !self->line_has_text) {
        return true;
    }
    return self->matcher->methods->settle(self->scanner, true, &tally, error) &&
           close_line(self, tally.selected, NULL, 0, error);
}

bool pipeline_run(const pipeline_parts *parts, const search_options *options, const line_sink *sink,
                  search_result *result, cz_error *error) {
    chunk_source *source = parts->source;
    line_matcher *matcher = parts->matcher;
    pipeline self = {.source = source,
                     .matcher = matcher,
                     .seam = parts->seam,
                     .options = options,
                     .sink = sink,
                     .scanner = matcher->methods->scanner_new(matcher, options->probe),
                     .marked = options->regex.raw_lines ? MARK_NONE : MARK_UNKNOWN,
                     .result = result,
                     .watch = {.doubts = &result->doubts,
                               .null_data = options->regex.null_data,
                               .checks_utf8 = options->checks_utf8},
                     .line = {.source = source}};
    matcher->methods->restart(self.scanner, 0);
    const pool_tasks tasks = {&self, task_new, task_free, claim, work, commit, interrupt};
    bool done = pool_run(&tasks, (pool_size){options->threads, 0, options->budget, source->decodes_in_claims},
                         options->probe, error);
    // The line that damage cuts is searched too: in a log that is still being written, it is the newest.
    if (done || error->kind == ERROR_DAMAGED) {
        done = commit_end(&self, done ? error : &(cz_error){0}) && done;
    }
    watch_end(&self.watch);
    matcher->methods->scanner_free(self.scanner);
    open_line_free(&self.line);
    result->matcher = matcher->name;
    result->selected = self.selected;
    result->text_length = self.offset;
    result->work = work_per_strip(self.work, self.offset);
    result->stopped_early = self.enough;
    result->blocks = source->blocks.read;
    result->blocks_as_text = source->blocks.as_text;
    return done;
}
