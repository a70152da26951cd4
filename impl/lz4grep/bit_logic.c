#include "lz4grep/bit_logic.h"

#include <stdlib.h>

#include "core/bitstream/schedule.h"
#include "lz4grep/kernels.h"

// In bytes. Strips overlap by their margins.
enum { MARGIN = 64, STRIP = 64 * STRIP_WORDS, INNER = STRIP - 2 * MARGIN, GRAIN = 64 * STREAM_GRAIN };

bit_logic *bit_logic_new(const regex *pattern) {
    bit_logic *self = memory_new(1, sizeof *self);
    self->bytes = alphabet_of_text();
    self->bytes.strategy = CLASSES_LOGIC;
    self->formulas = char_compiler_new(pattern, &self->bytes);
    return self;
}

void bit_logic_finish(bit_logic *self) {
    self->program = memory_new(1, sizeof *self->program);
    self->program->width = 8;
    char_compiler_finish(&self->formulas, self->program);
    class_id wanted[8 * MOST_LOGIC_ARRAYS];
    schedule_classes(self->program, memcpy(wanted, self->outputs, sizeof wanted), COUNT_OF(wanted));
}

void bit_logic_free(bit_logic *self) {
    if (self) {
        program_free(self->program);
        free(self);
    }
}

size_t bit_logic_scratch_size(const bit_logic *self) {
    return self ? STRIP + strip_size(self->program) : 0;
}

void bit_logic_run(const bit_logic *self, uint8_t *const arrays[MOST_LOGIC_ARRAYS], const uint8_t *bytes,
                   size_t count, cpu_isa isa, uint8_t *scratch) {
    strip classes;
    strip_init(&classes, self->program, kernels_for(isa), NULL, scratch + STRIP);
    // Strips of even length, so that none is nearly all margin.
    const size_t strips = (count + INNER - 1) / INNER;
    for (size_t done = 0, left = strips, length; done < count; done += length, left--) {
        length = ((count - done + left - 1) / left + 63) / 64 * 64;
        const size_t back = min_size(done, MARGIN), ahead = min_size(count - done, length + MARGIN);
        const size_t size = (length + 2 * MARGIN + GRAIN - 1) / GRAIN * GRAIN;
        memset(scratch, 0, MARGIN);
        memcpy(scratch + MARGIN - back, bytes + done - back, back + ahead);
        memset(scratch + MARGIN + ahead, 0, size - MARGIN - ahead);
        strip_begin(&classes, scratch, size / 64, SIZE_MAX);
        schedule_run(&classes);
        for (size_t array = 0; array < MOST_LOGIC_ARRAYS && arrays[array]; array++) {
            const uint64_t *streams[8];
            for (uint32_t bit = 0; bit < 8; bit++) {
                const uint64_t *stream = strip_class(&classes, self->outputs[array][bit]);
                streams[bit] = stream ? stream + MARGIN / 64 : NULL;
            }
            twist_kernels_for(isa)->join(arrays[array] + done, streams, length / 64);
        }
    }
}
