#include "core/index/side/source.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/index/side/reads.h"
#include "core/index/side/run_reader.h"

enum { STEP_TEXT = 96 << 10, PASSED_AT_ONCE = 256 << 10, LONGEST_SHARED_RUN = 4 << 20 };
// A second thread takes about as long to start, and to touch its memory, as it would save on so many bytes of
// text in one of the quick formats.
enum { LITTLE_TEXT = 3 << 20 };

typedef struct {
    run_read read;
    run_reader reader;
    bool is_open;
} side_chunk;

typedef struct {
    chunk_source base;
    input *from;
    const opening_rules *opening;
    const point_decoder *decoder;
    point_file points;
    read_list reads;
    run_read ahead; // that the next claim takes
    bool has_ahead;
    // The text up to here has been searched or skipped.
    uint64_t done;
    bool has_skipped;
    // Of the first chunk that has failed.
    pthread_mutex_t lock;
    struct {
        uint64_t text, point;
        run_status status;
    } failure;
    opened_text usual;
    recode_notes unheard;
} side_source;

static void *chunk_new(void) {
    return memory_new(1, sizeof(side_chunk));
}

static void chunk_free(void *chunk) {
    run_release(&((side_chunk *)chunk)->reader);
    free(chunk);
}

// The error stands only if the usual decoder cannot take over.
static bool fail(side_source *self, const run_read *read, run_status status, cz_error *error) {
    const uint64_t text = read->begin - read->gap.bytes;
    pthread_mutex_lock(&self->lock);
    if (self->failure.status == RUN_SOUND || text < self->failure.text) {
        self->failure.text = text;
        self->failure.point = read->point;
        self->failure.status = status;
    }
    pthread_mutex_unlock(&self->lock);
    return error_set(
        error, ERROR_SYSTEM,
        "the file has changed since it was indexed, though its size and time have not; search it "
        "with --no-index, and run czindex --remove on it");
}

static task_status claim(chunk_source *source, void *any_chunk, cz_error *error) {
    side_source *self = (side_source *)source;
    side_chunk *chunk = any_chunk;
    if (!self->has_ahead) {
        fail(self, &(run_read){.begin = self->ahead.end}, RUN_FAILED, error);
        return TASK_FAILED;
    }
    chunk->read = self->ahead;
    chunk->is_open = false;
    run_read next;
    self->has_ahead = reads_next(&self->reads, &next);
    self->ahead = self->has_ahead ? next : self->ahead;
    return self->has_ahead || self->reads.has_failed ? TASK_OK : TASK_LAST;
}

static bool produce(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    static const uint8_t nothing[BUFFER_PADDING] = {0};
    side_source *self = (side_source *)source;
    side_chunk *chunk = any_chunk;
    const run_read *read = &chunk->read;
    run_reader *reader = &chunk->reader;
    if (!read->spans) {
        *progress = (chunk_progress){.symbols = nothing, .complete = true, .gap = read->gap};
        return true;
    }
    const run_request request = {read->point, read->run_start, read->end - read->run_start};
    const run_status status = chunk->is_open ? RUN_SOUND
                                             : run_open(reader, self->decoder, &self->points, self->from,
                                                        self->opening->source.isa, request);
    if (status != RUN_SOUND) {
        return fail(self, read, status, error);
    }
    const size_t passed = read->begin - read->run_start;
    const size_t goal = min_size(max_size(reader->made, passed) + STEP_TEXT, request.wanted);
    for (chunk->is_open = true; reader->made < goal;) {
        if (!run_advance(reader)) {
            return fail(self, read, RUN_FAILED, error);
        }
    }
    *progress = (chunk_progress){.symbols = run_text(reader) + passed,
                                 .ready = reader->made - passed,
                                 .most = request.wanted - passed,
                                 .complete = reader->made == request.wanted,
                                 .may_be_left = true,
                                 .gap = read->gap};
    return true;
}

static bool join(chunk_source *source, void *any_chunk, chunk_progress *progress, cz_error *error) {
    (void)progress, (void)error;
    side_source *self = (side_source *)source;
    const run_read *read = &((const side_chunk *)any_chunk)->read;
    self->done = read->end;
    self->has_skipped |= read->gap.bytes != 0;
    source->blocks.read += read->spans;
    source->blocks.as_text += read->spans;
    return true;
}

// A failure to decode is left for the successor to meet again.
static bool pass_over(input *text, uint64_t length) {
    buffer passed = {0};
    cz_error met_again;
    const bool has_room = buffer_reserve(&passed, PASSED_AT_ONCE, &met_again);
    for (size_t count = 1; has_room && length && count; length -= count) {
        count = input_read_some(text, passed.bytes, min_size(length, PASSED_AT_ONCE), &count, &met_again)
                    ? count
                    : 0;
    }
    buffer_free(&passed);
    return has_room;
}

// Once the file is known to have changed, what was skipped must be shown not to have.
static bool hand_over(chunk_source *source) {
    side_source *self = (side_source *)source;
    const source_options *options = &self->opening->source;
    cz_error unused;
    if (self->failure.status == RUN_SOUND || self->failure.text != self->done ||
        (self->failure.status == RUN_CHANGED && self->has_skipped &&
         !runs_are_unchanged(&self->points, self->failure.point, self->from, options->isa))) {
        return false;
    }
    input_seek(self->from, 0);
    if (!text_identify(&self->usual, self->from, (input_origin){0}, self->opening, &unused) ||
        !text_unwrap(&self->usual, options->decoder, &unused) || self->usual.about.archive >= ARCHIVE_ZIP) {
        return false;
    }
    input *text = text_as_input(&self->usual, &self->unheard);
    if (!pass_over(text, self->done)) {
        return false;
    }
    source->successor = format_open(FORMAT_PLAIN, text, options);
    source->successor->report = (decoder_report){.why_not = "the index or the file is damaged"};
    return true;
}

static void release(chunk_source *source) {
    side_source *self = (side_source *)source;
    text_close(&self->usual);
    reads_release(&self->reads);
    input_close(&self->points.from);
}

typedef struct {
    bool is_damaged;
    uint64_t text, longest; // that would be decoded, in all and for one chunk
} estimate;

// It stops counting above `most`.
static estimate look_ahead(read_list reads, uint64_t most) {
    estimate seen = {0};
    for (run_read read; seen.text <= most && reads_next(&reads, &read);) {
        const uint64_t text = read.spans ? read.end - read.run_start : 0;
        seen.text += text;
        seen.longest = max_size(seen.longest, text);
    }
    seen.is_damaged = reads.has_failed;
    reads_release(&reads);
    return seen;
}

// Long runs would take much memory, and leave threads idle.
static bool is_shared_well(const point_decoder *decoder, const source_options *options, estimate start) {
    return decoder->shared_from && source_helpers(options) + 1 >= decoder->shared_from &&
           start.longest <= LONGEST_SHARED_RUN;
}

static chunk_source *refuse(side_file *file, const char *why) {
    file->why_not = why;
    return NULL;
}

chunk_source *side_source_new(side_file *file, input *from, const side_rules *rules) {
    static const source_methods methods = {chunk_new, chunk_free, claim, produce, join, NULL, release, NULL};
    const point_decoder *decoder = format_at(record_format(file->record))->points;
    const source_options *options = &rules->opening->source;
    if (!decoder) {
        return refuse(file, "it is damaged");
    }
    const read_list reads = {.file = file, .may_skip = rules->may_skip, .needs = rules->needs};
    const uint64_t most = file->record->text / 100 * decoder->most_read;
    estimate seen = look_ahead(reads, LITTLE_TEXT);
    const bool is_shared = is_shared_well(decoder, options, seen);
    if (!is_shared && seen.text > LITTLE_TEXT) {
        seen = rules->may_skip ? look_ahead(reads, most) : (estimate){.text = file->record->text};
    }
    if (seen.is_damaged) {
        return refuse(file, "it is damaged");
    }
    if (!is_shared && seen.text > most) {
        return refuse(file, "most of the file may match");
    }
    side_source *self = memory_new(1, sizeof *self);
    self->base = (chunk_source){.methods = &methods,
                                .from = from,
                                .is_little = seen.text < LITTLE_TEXT && decoder->is_quick,
                                .report = {.is_in_parts = true},
                                .hand_over = hand_over};
    self->from = from;
    self->opening = rules->opening;
    self->decoder = decoder;
    self->reads = reads;
    self->points.number = file->record->points;
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    if (piece_open(file->folder, (index_piece){file->access, PIECE_POINTS, self->points.number},
                   &self->points.from) != 0) {
        free(self);
        return refuse(file, "it is damaged");
    }
    self->has_ahead = reads_next(&self->reads, &self->ahead);
    self->ahead = self->has_ahead ? self->ahead : (run_read){0};
    return &self->base;
}
