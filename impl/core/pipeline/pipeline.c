#include "core/pipeline/pipeline.h"

#include "core/base/bits.h"
#include "core/pipeline/open_line.h"
#include "core/pipeline/scan.h"
#include "core/pipeline/text_start.h"

enum { MARK_SIZE = 3, LONE_CHUNKS = 20, LONG_LINE = 1 << 20, REREAD_SIZE = 256 << 10 };
// Where claims decode, the claiming thread matches so many chunks itself. Claims that run ahead would be in
// vain if the search ends early, and a zip of 8 MB takes 4% longer with them.
enum { EARLY_CHUNKS = 8 };

// Up to so much matching and printing, a source that only copies is faster on one thread.
enum { JUDGED_AFTER = 1 << 20, LIGHT_WORK = 24, LIGHT_LINE_SPACING = 2048 };

typedef struct {
    scan_setting scans; // first, so that it is the pool's context too
    chunk_seam *seam;
    void *scanner; // in the line that is open at `offset`
    open_line line;
    bool reads_on, line_has_text, has_nul, enough;
    bool line_is_cut;      // to a NUL
    bool line_handed_over; // to sink->line_start
    bool may_reread;
    uint64_t line_unkept; // its last bytes so far, which are read from the file again if it is selected
    uint64_t offset, line_offset, lines, selected, work;
    uint64_t read_on; // bytes, since there was enough
    buffer start;     // of the text, if the symbols are not bytes
    mark_reader mark;
    mark_verdict marked;
    search_result *result;
    _Atomic bool stays_alone;
} pipeline;

static void *task_new(void *context) {
    return scan_new(context);
}

static void task_free(void *context, void *slot) {
    scan_free(context, slot);
}

static task_status claim(void *context, void *slot, cz_error *error) {
    return scan_claim(context, slot, error);
}

static void interrupt(void *context) {
    scan_setting *scans = context;
    scans->is_over = true;
    input_interrupt(scans->source->from);
}

static bool watch(pipeline *self, chunk_scan *current, cz_error *error) {
    if (!self->scans.source->methods->text) {
        watch_chunk(&self->scans.watch, current->produced.symbols, current->progress.ready,
                    current->has_newline);
        return true;
    }
    buffer *start = &self->start;
    const size_t length = min_size(current->progress.ready, TEXT_START_SIZE - start->length);
    return !length || (scan_need_text(&self->scans, current, 0, &(size_t){length}, error) &&
                       buffer_append(start, current->text, length, error) &&
                       text_start_check(start->bytes, start->length, &self->result->doubts, error));
}

// Shows the sink the start of the text, and looks there for a byte-order mark. Sets `*skipped` to where
// this chunk's part of the first line begins.
static bool read_opening(pipeline *self, chunk_scan *current, size_t *skipped, cz_error *error) {
    const uint64_t wanted = self->scans.sink ? SINK_OPENING_SIZE : MARK_SIZE;
    *skipped = 0;
    if (self->offset >= wanted) {
        return true;
    }
    const size_t length = min_size(current->progress.ready, wanted - self->offset);
    size_t decoded = length;
    if (!scan_need_text(&self->scans, current, 0, &decoded, error)) {
        return false;
    }
    const line_sink *sink = self->scans.sink;
    if (sink) {
        sink->opening(sink->context, current->text, length);
        self->enough = sink->has_enough && sink->has_enough(sink->context);
    }
    for (size_t at = 0; at < length && self->marked == MARK_UNKNOWN; at++) {
        if (!text_start_read(&self->mark, current->text[at], self->scans.options, &self->marked, error)) {
            return false;
        }
        if (self->marked == MARK_UTF8) {
            *skipped = at + 1;
            self->line_offset = MARK_SIZE;
            self->scans.matcher->methods->restart(self->scanner, 0);
            open_line_clear(&self->line);
            self->line_unkept = 0;
        }
    }
    return true;
}

static bool deliver(pipeline *self, const line_batch *batch, cz_error *error) {
    const sink_status status = self->scans.sink->lines(self->scans.sink->context, batch, error);
    self->enough = status == SINK_ENOUGH;
    return status != SINK_FAILED;
}

// A binary file's run of zeros would otherwise be gathered as one line. The line had `before` bytes until
// now.
static void cut_line_at_nul(pipeline *self, size_t before) {
    buffer *text = &self->line.text;
    const size_t start = before > LONG_LINE ? before : 0;
    if (self->scans.sink->withholds_nul && text->length > LONG_LINE &&
        memchr(text->bytes + start, '\0', text->length - start)) {
        open_line_clear(&self->line);
        text->bytes[text->length++] = '\0';
        self->line_is_cut = true;
    }
}

// The unkept bytes end where the chunk that is being committed begins.
static bool reread_line(pipeline *self, cz_error *error) {
    buffer piece = {0};
    bool done = true;
    for (uint64_t at = self->offset - self->line_unkept; done && at < self->offset && !self->line_is_cut;
         at += piece.length) {
        const size_t before = self->line.text.length, count = min_size(self->offset - at, REREAD_SIZE);
        piece.length = 0;
        done = buffer_reserve(&piece, count, error) &&
               input_read_part(self->scans.source->from, at, piece.bytes, piece.length = count, error) &&
               open_line_extend(&self->line, NULL, piece.bytes, 0, count, error);
        cut_line_at_nul(self, before);
    }
    buffer_free(&piece);
    return done;
}

// Ends the open line, with the head of `current` from `begin` on, or with the text when that is NULL.
static bool close_line(pipeline *self, bool selected, chunk_scan *current, size_t begin, cz_error *error) {
    selected |= self->line_handed_over;
    if (selected && !reread_line(self, error)) {
        return false;
    }
    self->line_unkept = 0;
    const bool is_cut = self->line_is_cut;
    self->line_handed_over = self->line_is_cut = false;
    self->selected += selected;
    if (!self->scans.sink || !(selected || sink_wants_context(self->scans.sink))) {
        return true;
    }
    if (current && !scan_need_text(&self->scans, current, 0, &(size_t){current->head}, error)) {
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
                              .is_cut = is_cut,
                              .added_newline = !current};
    return deliver(self, &batch, error);
}

// For a chunk that lies wholly within the open line.
static bool extend_open_line(pipeline *self, chunk_scan *current, size_t begin, cz_error *error) {
    const size_t before = self->line.text.length;
    if (self->line_is_cut) {
        return true;
    }
    if (self->may_reread) {
        self->line_unkept += current->head - begin;
        return true;
    }
    if (!open_line_extend(&self->line, &current->chunk, current->progress.symbols, begin, current->head,
                          error)) {
        return false;
    }
    cut_line_at_nul(self, before);
    // The line must not have turned out to start with a byte-order mark.
    if (!self->scans.sink->line_start || self->offset < MARK_SIZE) {
        return true;
    }
    self->line_handed_over = true;
    const bool done = open_line_gather(&self->line, error) &&
                      self->scans.sink->line_start(self->scans.sink->context, self->line.text.bytes,
                                                   self->line.text.length, error);
    open_line_clear(&self->line);
    return done;
}

// The chunk's part of the line that was open before it.
static bool commit_head(pipeline *self, chunk_scan *current, cz_error *error) {
    size_t begin;
    line_tally tally = {0};
    if (!read_opening(self, current, &begin, error) ||
        !self->scans.matcher->methods->feed(self->scanner, current->progress.symbols, begin, current->head,
                                            &tally, error)) {
        return false;
    }
    if (!current->has_newline) {
        self->line_has_text = begin < current->head;
        return !self->scans.sink || extend_open_line(self, current, begin, error);
    }
    return self->scans.matcher->methods->settle(self->scanner, false, &tally, error) &&
           close_line(self, tally.selected, current, begin, error);
}

// The lines that the worker matched, and the line that they leave open.
static bool commit_rest(pipeline *self, chunk_scan *current, cz_error *error) {
    const size_t length = current->progress.ready;
    void *scanner = self->scanner;
    self->scanner = current->scanner;
    current->scanner = scanner;
    self->line_has_text =
        find_newline(self->scans.matcher, current->progress.symbols, length - 1, length) == length;
    self->selected += current->tally.selected;
    self->work += current->tally.work;
    if (!self->scans.sink) {
        return true;
    }
    const line_batch batch = scan_lines(current, (text_extent){self->offset, self->lines});
    self->lines += 1 + current->tally.lines;
    self->line_offset = self->offset + batch.end;
    open_line_clear(&self->line);
    return (!(current->tally.selected || sink_wants_context(self->scans.sink)) ||
            deliver(self, &batch, error)) &&
           open_line_extend(&self->line, &current->chunk, current->progress.symbols, batch.end, length,
                            error);
}

// No line is open at either end of a gap.
static void pass_gap(pipeline *self, text_gap gap) {
    if (gap.bytes) {
        self->line_offset = self->offset += gap.bytes;
        self->lines += gap.lines;
        self->selected += self->scans.options->invert ? gap.lines : 0;
        self->result->blocks_skipped += gap.blocks;
        self->result->bytes_skipped += gap.bytes;
    }
}

static task_status commit_piece(pipeline *self, chunk_scan *current, cz_error *error) {
    if (self->enough) {
        self->read_on += current->progress.ready;
        return self->read_on < self->scans.options->reads_on ? TASK_OK : TASK_LAST;
    }
    pass_gap(self, current->produced.gap);
    const line_sink *sink = self->scans.sink;
    if (current->first_nul_end && !self->has_nul && sink && sink->first_nul) {
        self->has_nul = true;
        sink->first_nul(sink->context, self->offset + current->first_nul_end);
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
    if (self->scans.options->progress) {
        self->scans.options->progress->bytes += current->produced.gap.bytes + current->progress.ready;
    }
    // A matcher that counts no work may be slow all the same.
    if (self->stays_alone && self->offset >= JUDGED_AFTER &&
        (!self->work || work_per_strip(self->work, self->offset) > LIGHT_WORK ||
         (sink && self->selected > self->offset / LIGHT_LINE_SPACING))) {
        self->stays_alone = false;
    }
    self->enough |= !(current->progress.complete || current->is_cut) ||
                    (!sink && search_has_enough(self->scans.options, self->selected));
    return self->enough && !self->reads_on ? TASK_LAST : TASK_OK;
}

// No other thread commits while the oldest chunk is being worked on.
static bool work(void *context, void *slot, cz_error *error) {
    pipeline *self = context;
    chunk_scan *current = slot;
    while (scan_work(&self->scans, current, error)) {
        if (!current->is_cut) {
            return true;
        }
        const task_status status = commit_piece(self, current, error);
        if (status != TASK_OK) {
            scan_end(&self->scans, current);
            return current->was_last = status == TASK_LAST;
        }
    }
    return false;
}

static task_status commit(void *context, void *slot, cz_error *error) {
    pipeline *self = context;
    chunk_scan *current = slot;
    const source_methods *methods = self->scans.source->methods;
    const bool is_damaged = current->damage.kind != ERROR_NONE;
    if (current->was_last) {
        return TASK_LAST;
    }
    if (!is_damaged && methods->join &&
        !methods->join(self->scans.source, current->chunk, &current->produced, error)) {
        return TASK_FAILED;
    }
    const task_status status = commit_piece(self, current, error);
    if (status == TASK_OK && is_damaged) {
        *error = current->damage;
        return TASK_FAILED;
    }
    self->scans.committed += status == TASK_OK;
    return status;
}

// A last line without an LF is given one.
static bool commit_end(pipeline *self, cz_error *error) {
    line_tally tally = {0};
    if (self->enough || !self->line_has_text) {
        return true;
    }
    return self->scans.matcher->methods->settle(self->scanner, true, &tally, error) &&
           close_line(self, tally.selected, NULL, 0, error);
}

static bool read_source(pipeline *self, bool is_little, cz_error *error) {
    scan_setting *scans = &self->scans;
    const search_setting *options = scans->options;
    const pool_tasks tasks = {self, task_new, task_free, claim, work, commit, interrupt};
    const uint32_t early = scans->source->decodes_in_claims ? EARLY_CHUNKS : 0;
    scans->places = place_queue_new();
    scans->places.passed = (text_extent){self->offset, self->lines};
    scans->claimed = scans->committed;
    scans->is_over = false;
    self->stays_alone = scans->source->only_copies;
    return pool_run(&tasks,
                    (pool_size){options->threads, 0, options->budget, scans->source->decodes_in_claims,
                                is_little ? LONE_CHUNKS : early, &self->stays_alone},
                    options->probe, error);
}

bool pipeline_run(const pipeline_parts *parts, const search_setting *options, const line_sink *sink,
                  search_result *result, cz_error *error) {
    chunk_source *source = parts->source;
    line_matcher *matcher = parts->matcher;
    pipeline self = {.scans = {.source = source,
                               .matcher = matcher,
                               .options = options,
                               .sink = sink,
                               .watch = {.doubts = &result->doubts,
                                         .null_data = options->regex.null_data,
                                         .checks_utf8 = options->checks_utf8}},
                     .seam = parts->seam,
                     .reads_on = options->reads_on && !parts->is_plain,
                     .may_reread = source->is_verbatim && sink && !sink_wants_context(sink) &&
                                   !sink->line_start && !options->nul_ends_lines,
                     .scanner = matcher->methods->scanner_new(matcher, options->probe),
                     .marked = options->regex.raw_lines ? MARK_NONE : MARK_UNKNOWN,
                     .result = result,
                     .line = {.source = source}};
    matcher->methods->restart(self.scanner, 0);
    bool done = read_source(&self, parts->is_little, error);
    if (!done && source->hand_over && source->hand_over(source)) {
        self.scans.source = self.line.source = source->successor;
        done = read_source(&self, parts->is_little, error);
    }
    // The line that damage cuts is searched too: in a log that is still being written, it is the newest.
    if (done || error->kind == ERROR_DAMAGED) {
        done = commit_end(&self, done ? error : &(cz_error){0}) && done;
    }
    watch_end(&self.scans.watch);
    matcher->methods->scanner_free(self.scanner);
    open_line_free(&self.line);
    buffer_free(&self.start);
    result->matcher = matcher->name;
    result->selected = self.selected;
    result->text_length = self.offset;
    result->work = work_per_strip(self.work, self.offset);
    result->stopped_early = self.enough;
    result->blocks = source->blocks.read;
    result->blocks_as_text = source->blocks.as_text;
    return done;
}
