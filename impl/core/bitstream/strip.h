// The class streams of one strip, each computed when it is first asked for.
#pragma once

#include "core/base/probe.h"
#include "core/bitstream/program.h"

typedef struct {
    _Alignas(64) uint64_t words[STRIP_ROOM];
} strip_stream;

typedef struct {
    const stream_program *program;
    const stream_kernels *kernels;
    const stage_probe *probe;
    const uint8_t *symbols;
    size_t words;
    size_t added_newline; // the position of CLASS_IN_FILE's gap
    uint64_t number;      // of this strip
    struct class_value {
        uint64_t strip; // the number of the strip that `stream` is for
        const uint64_t *stream;
    } * values;
    strip_stream *zeros, *ones, *planes, *unused;
    uint64_t work; // so far in this strip; see line_tally
    bool has_planes;
    uint32_t tests_asked, tests_allowed;
} strip;

// `storage` has strip_size(program) bytes at a multiple of 8, and outlives the strip. It need not be cleared.
size_t strip_size(const stream_program *program);
void strip_init(strip *self, const stream_program *program, const stream_kernels *kernels,
                const stage_probe *probe, void *storage);

// `symbols` has 64 * words symbols.
void strip_begin(strip *self, const uint8_t *symbols, size_t words, size_t added_newline);

const uint64_t *strip_compute(strip *self, class_id id);

// NULL stands for a stream of zeros. The stream lasts until the next strip begins.
static inline const uint64_t *strip_class(strip *self, class_id id) {
    return self->values[id].strip >= self->number ? self->values[id].stream : strip_compute(self, id);
}
