#include "lz1/pack.h"

#include <stdlib.h>

#include "core/base/hash/xxh32.h"
#include "core/base/memory.h"
#include "lz1/finder.h"

// Each chunk starts with an empty search buffer. At this size that costs well under 1% of the ratio.
enum { DEFAULT_CHUNK_SIZE = 1 << 20, READ_STEP = 4 << 20 };

static const struct strategy {
    const char *name;
    bool divides;
    finder_factory *finder; // NULL leaves the choice to the options
} strategies[] = {
    {"divide", true, NULL},
    {"serial", false, NULL},
    {"search", false, team_finder_new},
    {"gpu", false, gpu_finder_new},
};

typedef struct {
    input *from;
    output *to;
    const pack_options *options;
    lz1_settings settings;
    finder_factory *finder_new;
    uint64_t place;
} writer;

typedef struct {
    buffer text, triples;
    match_finder *finder;
} task;

static void *task_new(void *context) {
    (void)context;
    return memory_new(1, sizeof(task));
}

static void task_free(void *context, void *slot) {
    (void)context;
    task *done = slot;
    if (done->finder) {
        done->finder->free(done->finder);
    }
    buffer_free(&done->text);
    buffer_free(&done->triples);
    free(done);
}

static task_status claim(void *context, void *slot, cz_error *error) {
    const writer *self = context;
    task *current = slot;
    buffer *text = &current->text;
    if (!current->finder && !(current->finder = self->finder_new(self->options, error))) {
        return TASK_FAILED;
    }
    for (text->length = 0; text->length < self->settings.chunk_size;) {
        const size_t wanted = min_size(READ_STEP, self->settings.chunk_size - text->length);
        size_t count;
        if (!buffer_reserve(text, text->length + wanted, error) ||
            !input_read(self->from, text->bytes + text->length, wanted, &count, error)) {
            return TASK_FAILED;
        }
        text->length += count;
        if (count < wanted) {
            return text->length ? TASK_LAST : TASK_NONE;
        }
    }
    return TASK_OK;
}

// The paper's sequential compression (II.B).
static bool work(void *context, void *slot, cz_error *error) {
    const lz1_settings *settings = &((const writer *)context)->settings;
    task *current = slot;
    match_finder *finder = current->finder;
    const lz1_window window = {current->text.bytes, current->text.length, settings->search_buffer,
                               settings->look_ahead};
    const size_t size = lz1_triple_size(settings->encoding);
    buffer *triples = &current->triples;
    triples->length = 0;
    if (!buffer_reserve(triples, window.length, error) ||
        (finder->begin && !finder->begin(finder, &window, error))) {
        return false;
    }
    for (size_t at = 0; at < window.length; triples->length += size) {
        if (RARELY(triples->length + size > triples->capacity) &&
            !buffer_reserve(triples, triples->length + size, error)) {
            return false;
        }
        const lz1_match match = finder->find(finder, &window, at);
        lz1_write_match(triples->bytes + triples->length, settings->encoding, match);
        at += match.length;
        triples->bytes[triples->length + size - 1] = window.text[at++];
    }
    return true;
}

static void write_chunk_header(const writer *self, const lz1_chunk_header *header) {
    uint8_t bytes[LZ1_HEADER_SIZE];
    lz1_write_chunk_header(bytes, header);
    output_bytes(self->to, bytes, sizeof bytes);
}

static task_status commit(void *context, void *slot, cz_error *error) {
    writer *self = context;
    const task *current = slot;
    const buffer *triples = &current->triples;
    write_chunk_header(
        self, &(lz1_chunk_header){(uint32_t)(triples->length / lz1_triple_size(self->settings.encoding)),
                                  (uint32_t)current->text.length, self->place,
                                  xxh32_of(self->options->isa, triples->bytes, triples->length)});
    output_bytes(self->to, triples->bytes, triples->length);
    pack_progress(self->options, self->from, self->place += current->text.length);
    return output_check(self->to, error) ? TASK_OK : TASK_FAILED;
}

static void interrupt(void *context) {
    input_interrupt(((const writer *)context)->from);
}

static bool choose_settings(writer *self, cz_error *error) {
    const pack_options *options = self->options;
    const uint32_t bits = options->encoding ? options->encoding : 16, most = bits == 12 ? 0xFFF : 0xFFFF;
    if (bits != 12 && bits != 16) {
        return error_set(error, ERROR_USAGE, "the encoding must be 12 or 16");
    }
    if (options->search_buffer > most || options->look_ahead > most) {
        return error_set(error, ERROR_USAGE, "with %u bits, each buffer holds at most %u bytes", bits, most);
    }
    uint64_t chunk_size = options->block_size ? options->block_size : DEFAULT_CHUNK_SIZE;
    if (options->chunks) {
        if (options->block_size || !self->from->regular) {
            return error_set(error, ERROR_USAGE, "--chunks needs a file of known size, and no --chunk-size");
        }
        chunk_size = (self->from->size + options->chunks - 1) / options->chunks;
    }
    self->settings = (lz1_settings){bits == 12 ? LZ1_12_BITS : LZ1_16_BITS,
                                    options->search_buffer ? options->search_buffer : most,
                                    options->look_ahead ? options->look_ahead : most, (uint32_t)chunk_size};
    return chunk_size <= LZ1_LARGEST_CHUNK ||
           error_set(error, ERROR_USAGE, "a chunk holds at most 1G; give more chunks");
}

static const struct strategy *choose_strategy(writer *self, cz_error *error) {
    const char *name = self->options->algorithm, *finder = self->options->finder;
    const bool exhaustive = finder && strcmp(finder, "exhaustive") == 0;
    for (const struct strategy *strategy = strategies; strategy < strategies + COUNT_OF(strategies);
         strategy++) {
        if (name && strcmp(name, strategy->name) != 0) {
            continue;
        }
        if (finder && !exhaustive && (strategy->finder || strcmp(finder, "indexed") != 0)) {
            error_set(error, ERROR_USAGE, "%s has no finder '%s'; choose exhaustive%s", strategy->name,
                      finder, strategy->finder ? "" : " or indexed");
            return NULL;
        }
        self->finder_new = strategy->finder ? strategy->finder
                           : exhaustive     ? exhaustive_finder_new
                                            : indexed_finder_new;
        return strategy;
    }
    error_set(error, ERROR_USAGE, "unknown algorithm '%s'; choose from serial, divide, search, gpu", name);
    return NULL;
}

bool lz1_pack(input *from, output *to, const pack_options *options, cz_error *error) {
    writer self = {.from = from, .to = to, .options = options};
    const struct strategy *strategy = choose_strategy(&self, error);
    if (!strategy || !choose_settings(&self, error)) {
        return false;
    }
    uint8_t header[LZ1_HEADER_SIZE];
    lz1_write_header(header, &self.settings);
    output_bytes(to, header, sizeof header);
    const pool_tasks tasks = {&self, task_new, task_free, claim, work, commit, interrupt};
    if (!pool_run(&tasks,
                  (pool_size){.threads = strategy->divides ? options->threads : 1, .budget = options->budget},
                  NULL, error)) {
        return false;
    }
    write_chunk_header(&self, &(lz1_chunk_header){.place = self.place});
    return true;
}
